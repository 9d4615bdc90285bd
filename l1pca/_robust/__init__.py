"""The robust statistics behind `L1PCA`. Start with `pipeline`, which calls the rest in order.

Stored models name these modules, so they stay in one folder. They fall into the following groups.

The steps of a fit
    pipeline              imputes, scales, trims, centres, solves and sets the cut-offs
    choose_rank           repeats that, to find the K for a fraction of the variance
    centre                the centre and the columns' scales, with `spatial_median` and `ties`
    distances             the two distances of the outlier map, with `covariance`
    variance              the explained variance and the principal axes

Trimming
    trim                  its four stages
    outlyingness          its starting subset

The cell model, and applying it
    factors               the Gaussian factor model, which predicts a cell from its row
    cells                 `CellModel`, which imputes and repairs with those predictions
    cell_units            each column's median and scale
    completion            the versions of a completed table that the fit and `diagnose` use
    cell_fitting          the steps that the fits to tables and to images share

The cell model of a table
    table_fitting         the whole fit
    table_rounds          its rounds and their schedule
    cell_flags            which cells are outlying
    long_gaps             regression for the columns that are mostly missing
    shifted_log           the transformation of skewed columns; `power_transform` is format 3's
    transformation_trial  whether to use it
    limits                how far an imputation may leave its column's range
    redundant_columns     constant and duplicated columns

The cell model of images
    image_fitting         the whole fit
    pixel_flags           which pixels are corrupted
    pixel_neighbours      what a pixel's neighbours say about it

Numerical tools
    least_deviations      regression by least absolute deviations
    subspace_iteration    a quick truncated singular value decomposition
"""
