"""The models of Glazer's (1999) thesis: hake with the species combined, and the two rock lobsters."""
