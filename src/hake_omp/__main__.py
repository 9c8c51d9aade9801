"""`python -m hake_omp` is the `hake-omp` command. It needs no installation, so it can run a past run's kept code."""

from hake_omp.cli import main

if __name__ == "__main__":
    main()
