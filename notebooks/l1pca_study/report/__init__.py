"""The report on a user's own data (`make explore`), which notebooks/09_explore.ipynb lays out.

source       loads a table or a folder of images
description  says what was read, and chooses how to draw it
hints        points out settings that may not suit the data
variance     says how much of the variance K components explain
outliers     lists the flagged samples
blame        finds the features behind a sample's flag
cells        describes the cells that do not fit
charts       draws the figures
comparison   compares the fit with ordinary PCA
text         formats and displays sentences
export       writes CSV files that are safe to open in a spreadsheet
"""
