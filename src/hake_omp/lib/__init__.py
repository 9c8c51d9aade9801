"""What knows nothing of hake: the reader, the GLM engine, the formula language and the runner of model files."""
