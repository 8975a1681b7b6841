"""All views on one page, with the state that can be saved, linked to and undone."""

from fasnb_widgets.studio.studio import Studio

__all__ = ["Studio"]
