"""The templates, facts and phrases that templates.toml records are still there for users' overrides.

Each of today's templates is overridden by itself, behind a probe that fails on a missing fact and prints a mark.
"""

import json
import shutil
import tomllib
from pathlib import Path

import symqueue

HERE = Path(__file__).parent
RELEASED = tomllib.loads((HERE / "templates.toml").read_text(encoding="utf-8"))
MACROS = "html/picture.j2"  # it is imported and never printed, so it has a test of its own


def probe(fact):
    """A template that fails unless the fact, such as `curves[].name`, is defined. What is none has no members."""
    items, each, rest = fact.partition("[]")
    if each:
        return f"<% for item in {items} or [] %>{probe('item' + rest)}<% endfor %>"
    owner = fact.rpartition(".")[0]
    return f"<% if {f'{owner} is not none and ' if owner else ''}{fact} is undefined %><< {fact} >><% endif %>"


def mark(name):
    """A word that no format escapes or breaks."""
    return f"Z{[*RELEASED['templates'], *RELEASED['phrases']].index(name)}Z"


def words_in(folder):
    words = {}
    for path in sorted(folder.glob("words/*.toml")):
        for table, phrases in tomllib.loads(path.read_text(encoding="utf-8")).items():
            words |= {f"{table}.{key}": phrase for key, phrase in phrases.items()}
    return words


def test_names_of_templates_and_phrases(run):
    assert set(RELEASED["templates"]) <= set(run("templates").split())
    run("templates copies")
    keys = {f"{table}.{key}" for table, keys in RELEASED["words"].items() for key in keys.split()}
    assert keys <= words_in(Path("copies")).keys()


def test_every_template_and_phrase_is_reached_and_given_its_facts(run):
    tour = shutil.copytree(HERE / "tour", Path("../tour"))
    probes = tour / "probes"
    run(f"templates {probes}")
    templates = {name: facts for name, facts in RELEASED["templates"].items() if name != MACROS}
    for name, facts in templates.items():
        facts += " equations substeps name" * name.startswith("steps/") + " words"
        source = (probes / name).read_text(encoding="utf-8")
        (probes / name).write_text(f"{''.join(map(probe, facts.split()))}{mark(name)}\n\n{source}", encoding="utf-8")
    words, lines = words_in(probes), []
    for name, facts in RELEASED["phrases"].items():
        table, _, key = name.partition(".")
        phrase = f"{''.join(map(probe, facts.split()))}{mark(name)} {words[name]}"
        lines.append(f'{table}."{key}" = {json.dumps(phrase)}')
    (probes / "words/zz.toml").write_text("\n".join(lines))

    written = "".join(path.read_text(encoding="utf-8") for path in symqueue.build(sorted(tour.glob("*.toml"))))
    assert [name for name in [*templates, *RELEASED["phrases"]] if mark(name) not in written] == []


def test_the_macros_of_pictures_are_called_as_they_were():
    Path("macros/html").mkdir(parents=True)
    Path("macros", MACROS).write_text(
        "<% macro picture(low, high, scale, description, labels) %>MyPicture<< caller() >><% endmacro %>"
        "<% macro arrowhead(at, heading) %>MyArrow<% endmacro %>"
    )
    page = symqueue.derive("M/M/1", measures="p_0", detail="full", templates="macros").render("html")
    assert "MyPicture" in page and "MyArrow" in page
