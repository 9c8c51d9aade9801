"""The assessment update and closed-loop trials. They compare rules, and are not the official assessment."""

STANDING = "This compares rules. It is not the official assessment."
