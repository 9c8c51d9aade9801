"""What a build leaves behind: the output folder, the history, the exports and the lineage."""
