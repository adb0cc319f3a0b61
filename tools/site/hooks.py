"""Makes MkDocs's site work from a folder, with no server, and fails the build on a broken link."""
import re
import shutil
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

from mkdocs.exceptions import PluginError

ROOT = Path(__file__).resolve().parents[2]
linked_sources: set[str] = set()


def source_link(match: re.Match) -> str:
    """A link to a file outside docs/ leads to a copy, which a browser shows as text."""
    linked_sources.add(match[2])
    return f'<a href="source/{match[2]}.txt">{match[1]}</a>'


def on_page_markdown(markdown: str, page, **_) -> str:
    """Turns what only GitHub's Markdown understands into Python-Markdown."""
    if not page.parent:
        raise PluginError(f"docs/{page.file.src_path} is not in the nav of mkdocs.yml")
    markdown = re.sub(r"^(```\w+) .*$", r"\1", markdown, flags=re.M)
    markdown = re.sub(r"`[^`\n]+`", lambda code: code[0].replace("\\|", "|"), markdown)
    return re.sub(r"\[([^]\n]*)\]\(\.\./([^)#]+)\)", source_link, markdown)


class Page(HTMLParser):
    def __init__(self, path: Path):
        super().__init__()
        self.ids: set[str] = set()
        self.links: list[str] = []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list) -> None:
        self.ids.update(value for name, value in attrs if name == "id")
        self.links.extend(value for name, value in attrs if name in ("href", "src"))


def broken_links(site: Path) -> list[str]:
    pages = {path: Page(path) for path in site.glob("*.html")}
    broken = []
    for path, page in pages.items():
        for link in map(urlsplit, page.links):
            target = site / unquote(link.path) if link.path else path
            if not link.scheme and (not target.is_file() or link.fragment and link.fragment not in pages[target].ids):
                broken.append(f"docs/{path.stem}.md: the link to {link.geturl()} leads nowhere")
    return broken


def on_post_build(config, **_) -> None:
    site = Path(config["site_dir"])
    for name in linked_sources:
        if (ROOT / name).is_file():
            copy = site / "source" / f"{name}.txt"
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(ROOT / name, copy)
    # A page that is opened from a folder may load a script, but may not fetch JSON or start a worker.
    index = (site / "search/search_index.json").read_text(encoding="utf-8")
    shutil.rmtree(site / "search")
    (site / "index.js").write_text(f"const SECTIONS = {index}.docs;\n", encoding="utf-8")
    if broken := broken_links(site):
        raise PluginError("\n".join(broken))
