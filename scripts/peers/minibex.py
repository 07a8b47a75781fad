"""Translates a RealPaver system into Minibex, so that Ibex can be timed on it too."""

import re

SECTION = re.compile(r"\b(Constants|Variables|Constraints)\b")
# The lookbehind keeps the exponent of `1.e5` from being taken for a name.
NAME = re.compile(r"(?<![\w.])[A-Za-z_]\w*")
DECLARED_NAME = re.compile(r"(?:^|;)\s*([A-Za-z_]\w*)")
SAME_WORDS = ["in", "sqr", "sqrt", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "abs", "pow"]
RENAMED_WORDS = {"log": "ln", "inf": "oo", "PI": "pi", "Pi": "pi", "pi": "pi"}
WORDS = {word: word for word in SAME_WORDS} | RENAMED_WORDS
# Minibex has no sets, guards or bars. It also groups `a/-b*c`, `a^-b*c` and `a^b^c` differently.
UNTRANSLATABLE = re.compile(r"[{|]|->|[/^]\s*[-+]|\^\s*([\w.]+|\w*\([^;^]*\))\s*\^")


def from_realpaver(text: str) -> str | None:
    """The same system in Minibex, or None unless it is plain arithmetic on real variables."""
    # One of the benchmarks has a typographic minus.
    text = re.sub(r"#.*", "", text).replace("\N{MINUS SIGN}", "-")
    before, *parts = SECTION.split(text)
    sections = {"Constants": "", "Variables": "", "Constraints": ""}
    for title, body in zip(parts[::2], parts[1::2], strict=True):
        sections[title] += as_statements(body)
    whole = "".join(sections.values())
    # The prefix keeps a name such as `sum` from being read as a keyword of Minibex.
    declared = DECLARED_NAME.findall(sections["Constants"] + sections["Variables"])
    names = WORDS | {name: f"v_{name}" for name in declared}
    if before.strip() or UNTRANSLATABLE.search(whole) or set(NAME.findall(whole)) - set(names):
        return None
    minibex = ""
    for title, body in sections.items():
        if body:
            minibex += f"{title}\n{NAME.sub(lambda name: names[name[0]], body)}\n"
    return minibex.replace("==", "=") + "end\n"


def as_statements(section: str) -> str:
    """Turns the commas that separate a section's items into semicolons."""
    depth, letters = 0, []
    for letter in section.strip():
        depth += (letter in "([") - (letter in ")]")
        letters.append(";" if letter == "," and depth == 0 else letter)
    return "".join(letters)
