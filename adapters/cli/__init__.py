"""The `clearing-register` command, thin over the library."""

from .app import main as main
