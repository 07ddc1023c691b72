"""What is to be solved, as plain data: the assembly, its loads, steps and probes, and the idealisations."""
