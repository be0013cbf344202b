"""Time, money, field formats, result codes and errors. They import only each other."""
