"""docs/builtins.md says what the code does."""

from tests.builtins.manual import PAGE, page
from thence._builtins.arguments import MAX_CHARACTERS, MAX_DIGITS, MAX_MEMBERS
from thence._builtins.library.arithmetic import QUOTIENT_PLACES
from thence._builtins.library.formulas import FUNCTIONS


def test_the_page_is_current():
    text = PAGE.read_text("utf-8")
    assert text == page(), "run python -m tests.builtins.manual"
    facts = [
        f"{MAX_DIGITS:,} digits",
        f"{MAX_CHARACTERS:,} characters",
        f"{MAX_MEMBERS:,} members",
        f"{QUOTIENT_PLACES} decimal places",
        *(f"`{name}`" for name in FUNCTIONS),
    ]
    text += PAGE.with_name("limits.md").read_text("utf-8")
    assert [fact for fact in facts if fact not in text] == []
