"""The auditor's page: a member's history as a timeline."""

from .page import timeline_html as timeline_html
