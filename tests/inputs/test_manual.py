"""docs/input.md states the limits and messages that the code has."""

import ast
import re
from pathlib import Path

import xlrel
from xlrel import limits

MANUAL = (Path(__file__).parents[2] / "docs" / "input.md").read_text(encoding="utf8")


def section(title):
    return MANUAL.split(f"\n## {title}\n")[1].split("\n## ")[0]


def test_the_limits_are_those_of_the_code():
    stated = [int(figure.replace(",", "")) for figure in re.findall(r"\| ([\d,]+) \|", section("Limits"))]
    assert sorted(stated) == sorted(value for name, value in vars(limits).items() if name.isupper())


def test_each_quoted_message_exists():
    trees = [ast.parse(path.read_bytes()) for path in Path(xlrel.__file__).parent.rglob("*.py")]
    texts = "\n".join(str(node.value) for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Constant))
    quoted = re.findall(r"^\| `(.+?)` \|", section("Messages"), re.MULTILINE)
    assert quoted
    assert [message for message in quoted if message not in texts] == []
