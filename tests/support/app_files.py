"""Made-up files for the app's tests."""

from places import ROOT

SIMULATED = ROOT / "data" / "simulated"
TIDY = (SIMULATED / "snapper.csv").read_text()
YEARS = range(2001, 2021)


def landed(country, species, area, year):
    return 100 * (1 + country + 2 * species) + 40 * area + (7 * year + 13 * species) % 31


def fishstat(countries=("Eastland", "Westland"), species=("Cod", "Hake")):
    """An export with the years across, which needs a species, a country and an area."""
    lines = ["Country (Name),ASFIS species (Name),Area (Name),Unit"]
    lines[0] += "".join(f",[{x}]" for x in YEARS)
    for c, country in enumerate(countries):
        for s, name in enumerate(species):
            for a, area in enumerate(("North", "South")):
                figures = ",".join(str(landed(c, s, a, year)) for year in YEARS)
                lines.append(f"{country},{name},{area},Tonnes - live weight,{figures}")
    return "\n".join(lines) + "\n"


def by_species(species=("Cod", "Hake")):
    """One fleet's days, and its species in rows."""
    rows = (
        f"{year},{name},{landed(0, s, 0, year)},{500 + 9 * (year - 2000)}"
        for s, name in enumerate(species)
        for year in YEARS
    )
    return "\n".join(["Year,Species,Catch (t),Days", *rows]) + "\n"
