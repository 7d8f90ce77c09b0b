"""A reader for each format. Each gives rows of cells, and leaves their meaning to `tables/`."""
