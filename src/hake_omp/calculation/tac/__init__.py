"""The control rules of both procedures. Every quantity is an array over draws; a plain run has one draw."""
