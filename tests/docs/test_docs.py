"""The docs' links lead somewhere, and the tutorial shows what its program is and does."""

import importlib.util
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
TUTORIAL = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def links(page):
    """Each link inside the checkout, as a path and an anchor."""
    for target in re.findall(r"\]\(([^):\s]+)\)", prose(page)):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def tutorial_blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", TUTORIAL, re.DOTALL)


def run_tutorial(folder):
    return subprocess.check_output([os.environ["SDHDG_TUTORIAL"]], cwd=folder, text=True)


class Links(unittest.TestCase):
    def test_every_link_has_its_file_and_heading(self):
        broken = [
            f"{page.name}: {path.name}#{anchor}"
            for page in PAGES
            for path, anchor in links(page)
            if not path.exists() or (anchor and anchor not in anchors(path))
        ]
        self.assertEqual(broken, [])

    def test_the_readme_links_every_page(self):
        linked = {path for path, _ in links(PAGES[0])}
        self.assertEqual([page.name for page in PAGES[1:] if page not in linked], [])


class Tutorial(unittest.TestCase):
    def test_the_code_is_the_example(self):
        source = (ROOT / "examples/tutorial.c").read_text()
        for block in tutorial_blocks("c"):
            self.assertIn(block, source)
            source = source.replace(block, "")
        self.assertNotIn(";", source.partition("*/")[2], "the tutorial leaves out some code")

    def test_the_output_is_the_example_s(self):
        with tempfile.TemporaryDirectory() as folder:
            self.assertEqual(tutorial_blocks("text"), [run_tutorial(folder)])


class Picture(unittest.TestCase):
    @unittest.skipUnless(
        all(map(importlib.util.find_spec, ["matplotlib", "meshio"])),
        "install python3-matplotlib and python3-meshio",
    )
    def test_the_script_draws_the_tutorial_s_file(self):
        with tempfile.TemporaryDirectory() as folder:
            run_tutorial(folder)
            script = ROOT / "examples/plot_tutorial.py"
            subprocess.check_call([sys.executable, script, "tutorial.vtu", "out.png"], cwd=folder)
            self.assertEqual((Path(folder) / "out.png").read_bytes()[:4], b"\x89PNG")


if __name__ == "__main__":
    unittest.main()
