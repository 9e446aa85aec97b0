"""Tests the installed package. TADKA_ARTIFACT names the artifact of tools/c/tests/Embedded.curry."""

import gc
import os
import signal
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import tadka
from tadka import Char, Constructor, Limits, Program, Variable


@pytest.fixture
def program():
    return Program.load(os.environ["TADKA_ARTIFACT"])


def raising(exception):
    def function(*_):
        raise exception

    return function


def test_values_cross_both_ways(program):
    shapes = [Constructor("Group", [Constructor("Circle", 1.5)]), Constructor("Nowhere")]
    for everything in [
        (-(2**63), -0.25, "λ", True, "a\0😀", shapes, ()),
        (-(7**20_000), 1e300, "a", False, "", [], ()),
    ]:
        assert list(program.call("same", everything)) == [everything]
    assert next(program.call("power", 3, 30_000)) == 3**30_000
    assert next(program.call("adder", 1)) == [tadka.Opaque()]
    assert list(program.call("negated", Variable())) == [(True, False), (False, True)]


def test_a_deep_value_crosses_both_ways(program):
    deep = 1
    for _ in range(990):
        deep = [deep]
    (deep,) = program.call("identity", deep)
    for _ in range(990):
        (deep,) = deep
    assert deep == 1


def test_the_type_says_what_a_value_stands_for(program):
    (answer,) = program.call("same", [1, 2, "c", True, ["a", "b"], (Constructor("Circle", 3),), None])
    assert answer == (1, 2.0, "c", True, "ab", [Constructor("Circle", 3.0)], ())
    assert isinstance(answer[1], float)
    assert list(program.call("identity", [Char("a"), Char("b")])) == ["ab"]
    assert list(program.call("identity", range(3))) == [[0, 1, 2]]


def test_a_wrong_call_is_refused_by_name(program):
    ring = []
    ring.append(ring)
    for name, arguments, words in [
        ("spin", ["text"], "argument 1 of `spin` has the wrong type: expected `Int`"),
        ("spin", [True], "found `True`"),
        ("spin", [1.0], "found the float 1.0"),
        ("power", [1, {}], "argument 2 of `power` holds a `dict`"),
        ("power", [1], "`power` takes 2 arguments"),
        ("identity", [ring], "nested more than 1000 deep"),
        ("identity", [tadka.Opaque()], "cannot be given"),
        ("missing", [], "no function `missing`"),
    ]:
        with pytest.raises(tadka.CallError, match=words):
            program.call(name, *arguments)


def test_wrong_settings_are_refused(program):
    for settings in [{"max_steps": -1}, {"max_heap": 1.5}, {"timeout": float("nan")}]:
        with pytest.raises(ValueError):
            Limits(**settings)
    with pytest.raises(ValueError, match="order"):
        program.call("lopsided", order="sideways")
    with pytest.raises(TypeError, match="argv"):
        program.call("echo", argv="word")
    with pytest.raises(TypeError, match="callable"):
        program.define("scale", 3)


def test_loading_and_compiling(program, tmp_path):
    assert program.exports["peek"] == "String -> IO String"
    assert program.host_functions == {"label": "String -> Maybe String", "scale": "Int -> Int", "tick": "IO ()"}
    assert list(Program.compile("coin n = n ? n + 1", ["coin"]).call("coin", 41)) == [41, 42]
    with pytest.raises(tadka.LoadError, match="`g`"):
        Program.compile("f = g", ["f"])
    with pytest.raises(tadka.LoadError, match="truncated"):
        Program.from_bytes(Path(os.environ["TADKA_ARTIFACT"]).read_bytes()[:-1])
    with pytest.raises(FileNotFoundError):
        Program.load(tmp_path / "missing.tdk")


def test_answers_come_when_they_are_asked_for(program):
    asked = []
    program.define("scale", lambda number: asked.append(number) or 10 * number)
    with program.call("scaled", 10**9) as answers:
        assert (next(answers), next(answers), asked) == (10, 20, [1, 2])
    assert list(answers) == []
    answers = program.call("broken")
    assert next(answers) == 1
    with pytest.raises(tadka.CurryError, match="too late"):
        next(answers)
    assert list(answers) == []


def test_the_exception_of_a_host_function_comes_back(program):
    exception = KeyError("no label")
    program.define("label", raising(exception))
    with pytest.raises(KeyError) as caught:
        next(program.call("labelled", ""))
    assert caught.value is exception
    program.define("label", raising(StopIteration()))
    with pytest.raises(RuntimeError):
        list(program.call("labelled", ""))
    program.define("label", lambda text: text)
    with pytest.raises(tadka.CurryError, match="the result of the external `label`"):
        next(program.call("labelled", "word"))


def test_curry_catches_an_exception_but_no_interrupt(program):
    program.define("tick", raising(ValueError()))
    assert list(program.call("guarded")) == [False]
    program.define("tick", raising(KeyboardInterrupt()))
    with pytest.raises(KeyboardInterrupt):
        next(program.call("guarded"))
    program.define("tick", lambda: None)
    assert list(program.call("guarded")) == [True]


def test_a_host_function_may_call_the_program(program):
    program.define("scale", lambda number: 1 + sum(program.call("scaled", number - 1)))
    assert list(program.call("scaled", 4)) == [1, 2, 4, 8]


def test_a_cycle_through_a_host_function_is_collected():
    def cyclic():
        program = Program.load(os.environ["TADKA_ARTIFACT"])
        program.define("scale", lambda _: len(program.exports))
        return weakref.ref(program)

    reference = cyclic()
    gc.collect()
    assert reference() is None


def test_limits_are_exceptions(program):
    for name, argument, limits, words in [
        ("spin", 0, Limits(max_steps=600_000), "steps"),
        ("spin", 0, Limits(timeout=0.02), "time"),
        ("hoard", 10**8, Limits(max_heap=2**20), "heap"),
    ]:
        with pytest.raises(tadka.LimitError, match=words):
            next(program.call(name, argument, limits=limits))
    program.limits = Limits(sandbox=True)
    with pytest.raises(tadka.CurryError, match="sandbox"):
        next(program.call("peek", "any"))
    with pytest.raises(tadka.ExitError) as caught:
        next(program.call("leave", 42))
    assert caught.value.code == 42


def test_streams_arguments_and_order(program):
    with program.call("echo", input="één\n", argv=["two"], capture_output=True) as answers:
        assert list(answers) == [()]
    assert (answers.take_output(), answers.take_errors(), answers.take_output()) == ("één two\n", "done", "")
    for order in ("bfs", "ids", "fair"):
        assert next(program.call("lopsided", order=order)) == 7


@pytest.mark.parametrize("name", ["tickAndSpin", "tickAndSleep"])
def test_another_thread_runs_and_cancels(program, name):
    begun = threading.Event()
    program.define("tick", begun.set)
    answers = program.call(name)
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(next, answers)
        begun.wait()
        with pytest.raises(RuntimeError, match="already"):
            next(answers)
        answers.cancel()
        assert isinstance(answer.exception(), tadka.CancelledError)


@pytest.mark.parametrize("name", ["tickAndSpin", "tickAndSleep"])
def test_ctrl_c_ends_a_long_call(program, name):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    program.define("tick", threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start)
    try:
        with pytest.raises(KeyboardInterrupt):
            next(program.call(name))
    finally:
        signal.signal(signal.SIGINT, previous)


def test_threads_are_in_one_program_at_once(program):
    barrier = threading.Barrier(4)
    program.define("scale", lambda number: barrier.wait() * 0 + number)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda _: list(program.call("scaled", 3)), range(4))) == [[1, 2, 3]] * 4
