"""The pictures that the stored notebooks carry. tools/refresh_notebooks.py draws them."""

import base64
import html
import io
from pathlib import Path

import nbformat
import pytest
from PIL import Image

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_every_stored_view_has_a_picture_with_alt_text(path):
    for cell in nbformat.read(path, as_version=4).cells:
        outputs = [output for output in cell.get("outputs", []) if "data" in output]
        for output, following in zip(outputs, [*outputs[1:], None], strict=False):
            assert "application/vnd.jupyter.widget-view+json" not in output.data, cell.id
            if "a live view" in output.data.get("text/plain", ""):
                assert following and "image/png" in following.data, cell.id  # noqa: PT018
            if "image/png" in output.data:
                alt = output.metadata["image/png"]["alt"]
                assert len(alt) > 20, cell.id
                assert f'alt="{html.escape(alt)}"' in output.data["text/html"], cell.id
                Image.open(io.BytesIO(base64.b64decode(output.data["image/png"]))).verify()


def test_the_notebooks_stay_under_10_mb():
    assert 0 < sum(path.stat().st_size for path in NOTEBOOKS) < 10e6
