"""Result tables: how they are declared, checked, written and read back."""
