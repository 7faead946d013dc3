"""What the maintainers use to print and inspect the built book. Not part of the package."""
