"""Files in and out: models, results, tables, meshes, plots and the report."""
