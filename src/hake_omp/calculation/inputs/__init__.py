"""The hake tables of an input folder, read together and checked against each other."""
