"""Results out and in: JSON, saved files, tables, TeX and notebook displays."""
