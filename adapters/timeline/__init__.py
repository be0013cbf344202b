"""The auditor's page: a member's history as a timeline."""

from .page import timeline_html

__all__ = ["timeline_html"]
