"""The long studies of `make verify`, and the quick chain that they and the tests run on."""
