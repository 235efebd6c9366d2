"""What MkDocs needs beyond mkdocs.yml: the pages at the root, and formulas that are plain text."""

import re
from pathlib import Path

from markdown import Extension
from markdown.inlinepatterns import SimpleTextInlineProcessor
from mkdocs.structure.files import File

ROOT = Path(__file__).resolve().parents[2]
PART_OF_SYMBOL = r"((?<=\S)_|(?<![A-Za-z*])[^\W\d_]\*(?!\*))"
CODE_OR_TAG = re.compile(
    r'(?s)(<div class="language-(?!text).*?</div>|(?<!</span>)<code>.*?</code>|<.*?>)'
)
SUBSCRIPT = re.compile(r"_(?:\{([^{}]+)\}|\(([^()]+)\)|(min|max|[A-Za-zμ∞]{1,2})(?![A-Za-z]))")


class Formulas(Extension):
    """In z* and |A|_F, the star and the underscore are no emphasis."""

    def extendMarkdown(self, md):
        md.inlinePatterns.register(SimpleTextInlineProcessor(PART_OF_SYMBOL), "symbol", 75)


def on_config(config):
    config.markdown_extensions.append(Formulas())


def on_files(files, config):
    for name in "CHANGELOG.md", "CONTRIBUTING.md":
        text = (ROOT / name).read_text(encoding="utf-8").replace("](docs/", "](")
        files.append(File.generated(config, name.lower(), content=text))
    return files


def on_page_content(html, page, **_):
    """Lowers the subscripts of x_j, x_(j+1) and x_{j<k}, in prose and in indented blocks."""
    if page.url.startswith("api/"):
        return html
    parts = CODE_OR_TAG.split(html)
    parts[::2] = [SUBSCRIPT.sub(r"<sub>\1\2\3</sub>", text) for text in parts[::2]]
    return "".join(parts)
