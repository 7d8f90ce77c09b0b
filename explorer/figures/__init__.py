"""From a finished result to a drawing, a plot, slides or the HTML page. It starts no search."""
