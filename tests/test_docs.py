"""Every example, and every snippet in the docs, works as it is written."""

import io
import re
import shlex
import shutil
import textwrap
import tomllib
from contextlib import redirect_stdout
from pathlib import Path

import pytest

import fiberframe
from fiberframe.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
EXAMPLES = sorted(ROOT.glob("examples/*.toml"))
BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```", re.MULTILINE | re.DOTALL)


def run_commands(script):
    """Run the lines that start with fiberframe. Each must exit with 0, or with N where it ends in `# exit N`."""
    lines = [line.strip() for line in script.replace("\\\n", " ").splitlines()]
    commands = [line for line in lines if line.startswith("fiberframe ")]
    for line in commands:
        words, target = shlex.split(line, comments=True)[1:], None
        if ">" in words:
            *words, _, target = words
        with redirect_stdout(io.StringIO()) as printed, pytest.raises(SystemExit) as stop:
            main(words)
        expected = re.search(r"#.*\bexits? (\d)", line)
        assert (stop.value.code or 0) == (int(expected[1]) if expected else 0), line
        if target:
            Path(target).write_text(printed.getvalue(), encoding="utf-8")
    return [line.split()[1] for line in commands]


def keep_toml(text):
    named = re.match(r"# (\S+\.toml)(, continued)?\n", text)
    if named:
        with open(named[1], "a" if named[2] else "w", encoding="utf-8") as file:
            file.write(text + "\n")
        text = Path(named[1]).read_text(encoding="utf-8")
    tomllib.loads(text)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_snippets_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text, namespace = page.read_text(encoding="utf-8"), {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        language, code = block[2], textwrap.dedent(block[3])
        if language == "python":
            lines_above = "\n" * text.count("\n", 0, block.start(3))
            exec(compile(lines_above + code, page, "exec"), namespace)
        elif language == "toml":
            keep_toml(code)
        elif language == "sh":
            run_commands(code)


def test_the_tutorial_shows_what_its_run_prints(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = BLOCK.findall((ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8"))
    Path("tutorial.toml").write_text("\n".join(code for _, language, code in blocks if language == "toml"), "utf-8")
    [shown] = [code for _, language, code in blocks if language == "text"]
    said, number = command("run", "tutorial.toml")[2], re.compile(r"-?\d[\d.]*")
    said = said[said.index("First yield") : said.index("Results:")]
    assert number.sub("", said).split() == number.sub("", shown).split()
    assert list(map(float, number.findall(said))) == pytest.approx(list(map(float, number.findall(shown))), rel=0.01)


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text("utf-8"))):
            path = page.parent / target if target else page
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8")) if anchor and path.is_file() else []
            anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
            if not path.exists() or (anchor and anchor not in anchors):
                broken.append(f"{page.name}: {target}#{anchor}")
    assert not broken


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.stem)
def test_example_works_once_copied_out(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_commands(f"fiberframe example {example.stem}")
    text = Path(example.name).read_text(encoding="utf-8")
    assert text.startswith("# "), "`fiberframe example` lists the first sentence"
    advice = "\n".join(re.findall(r"(?m)^#(.*)", text)).replace("examples/", "")
    commands = run_commands(advice)
    if "sections" not in tomllib.loads(text):
        assert commands, "a file that is no model says in a comment which command reads it"
        return
    model = fiberframe.load(example.name)
    assert model.warnings == ()
    if model.stages and not {"run", "check"} & set(commands):
        assert fiberframe.run(model).status in ("completed", "failure")
