# %% [markdown]
# # From a table to advice, in a notebook
# Jupytext and VS Code open this file as a notebook. Run it in a checkout, or in a folder made by
# `bionomic init`. The data are simulated: three gears on one stock, with prices and costs.

# %%
import bionomic

data = bionomic.read_data("data/simulated/three_gears.csv")
data

# %%
data.figures()["real_money"]

# %% [markdown]
# Fit the stock, and tell the fit what is known of it.

# %%
fit = bionomic.estimate(data, "calibrated", fished_before="lightly", resilience="medium")
fit

# %%
fit.figures()["kobe"]

# %% [markdown]
# Next year's quota, at the file's own price and cost.

# %%
money = {"price": "data", "cost": "data", "discount_rate": "5%"}
advice = bionomic.analyse("advice", fit, **money, max_change="25%")
advice["catch_options"][["option", "catch", "rent", "p_overfished"]]

# %%
advice.figures()["outlook"]

# %% [markdown]
# Who gains and who loses? A figure is Matplotlib's, so it can be changed and saved.

# %%
accounts = bionomic.analyse("accounts", fit, **money)
figure = accounts.figures(units={"money": "2024 USD"})["gains_by_fleet"]
figure.suptitle("Simulated data")
figure
