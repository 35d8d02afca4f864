"""Today's code has every command, flag, public name, spec key and hash that each release had."""

import json
from itertools import zip_longest

import pytest

from released import interface
from released.catalogue import CASES, HERE, recorded_cases, releases
from released.play import case_folder
from released.product import run_command

NAMES = {name: json.loads((HERE / name / "interface.json").read_text()) for name in releases()}
COMMANDS = [(release, command) for release in NAMES for command in NAMES[release]["commands"]]
WORD = "2019-02-01"  # will do for a date, a path or a name


def is_understood(*arguments):
    """The command may still fail, as nothing is named WORD, but not for its form."""
    return "Usage:" not in run_command(arguments).err


@pytest.mark.parametrize(("release", "command"), COMMANDS)
def test_a_command_takes_what_it_took(release, command):
    had = NAMES[release]["commands"][command]
    flags = {flag: kind for flag, kind in had["flags"].items() if flag != "--help"}
    every_flag = [flag if kind == "switch" else f"{flag}={WORD}" for flag, kind in flags.items()]
    needed = [f"{flag}={'1' if flag == '--value' else WORD}" for flag in had["required_flags"]]
    fewest = [WORD for argument in had["arguments"] if argument["required"]]
    most = [WORD for argument in had["arguments"] for _ in range(1 + argument["many"])]
    listed = [[f"{f}={one}" for one in kind] for f, kind in flags.items() if isinstance(kind, list)]

    with case_folder():
        # An unknown flag is refused before --help is answered, and a value is not looked at.
        helped = run_command([command, *every_flag, "--help"])
        assert helped.status == 0, helped.err
        if fewest or needed:
            assert is_understood(command, *fewest, *needed)
        if most:
            assert is_understood(command, *most, *needed)
        for choices in zip_longest(*listed):
            assert is_understood(command, *most, *needed, *filter(None, choices))


def test_the_probes_see_a_name_that_is_missing():
    with case_folder():
        assert run_command(["run", f"--no-such-flag={WORD}", "--help"]).status == 2
        assert run_command(["no-such-command", "--help"]).status == 2
        assert not is_understood("run", WORD, "--format=no-such-format")
        assert not is_understood("run", WORD, WORD)
        assert not is_understood("run")


@pytest.mark.parametrize("release", NAMES)
def test_python_names_and_parameters_remain(release):
    today = interface.python_names()
    for name, parameters in NAMES[release]["python"].items():
        assert name in today
        assert set(parameters) <= set(today[name])
        for parameter, now in today[name].items():
            then = parameters.get(parameter, {"place": None, "required": False})
            assert then["place"] in (None, now["place"]), f"{name}: {parameter} has moved"
            assert then["required"] or not now["required"], f"{name}: {parameter} is now required"


@pytest.mark.parametrize("release", NAMES)
def test_spec_keys_remain_and_no_more_are_required(release):
    had, today = NAMES[release]["spec_keys"], interface.spec_keys()
    assert sorted(set(had["allowed"]) - set(today["allowed"])) == []
    mappings = {path.rpartition(".")[0] for path in had["allowed"]}
    required = set(today["required"]) - set(had["required"])
    assert sorted(path for path in required if path.rpartition(".")[0] in mappings) == []


@pytest.mark.parametrize("release", NAMES)
def test_functions_remain(release):
    assert sorted(set(NAMES[release]["functions"]) - set(interface.functions())) == []


@pytest.mark.parametrize("release", NAMES)
def test_shipped_versions_keep_their_logic_hashes(release):
    had = NAMES[release]["logic_hashes"]
    with case_folder():
        today = interface.logic_hashes({version.partition("@")[0] for version in had})
    assert {version: today.get(version) for version in had} == had


@pytest.mark.parametrize("release", NAMES)
def test_the_cases_use_every_command_and_function(release):
    steps = [step for case in recorded_cases(release) for step in CASES[case]]
    assert set(NAMES[release]["commands"]) <= {s["run"].split()[0] for s in steps if "run" in s}
    specs = "".join(path.read_text() for path in (HERE / "inputs/language").rglob("*.yaml"))
    assert [name for name in NAMES[release]["functions"] if f"{name}(" not in specs] == []
