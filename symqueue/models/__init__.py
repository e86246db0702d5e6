"""What all models share: values, Kendall fields, the tables of files, and the catalogue of measures."""
