"""Either end of a build: loading the inputs before the models, and publishing after them."""
