"""One reader for every input table: files in, typed rows out, each traced to its file and line."""
