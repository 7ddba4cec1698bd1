"""Exceptions, warnings, the log, progress, signals and threads."""

import logging
import signal
import sys
import threading
import time
import traceback
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from sites import SEEPAGE, close_to, pond

import sdhdg


class GaugeError(Exception):
    pass


@pytest.mark.parametrize("raised", [GaugeError("no record"), KeyboardInterrupt(), SystemExit(3)])
def test_an_exception_in_a_callback_comes_back_as_itself(raised, capfd):
    def gauge(*_):
        raise raised

    solver = pond()
    solver.solve()
    solver.set("bc_pressure", 500, on="y_min")
    for call in (
        lambda: solver.solve(progress=gauge),
        lambda: solver.l2_error("pressure", gauge),
        lambda: (solver.set("source", gauge), solver.solve()),
    ):
        with pytest.raises(type(raised)) as caught:
            call()
        assert caught.value is raised
        assert traceback.extract_tb(caught.tb)[-1].name == "gauge"
        assert solver.total_flux("bed") == close_to(10 * SEEPAGE)
    solver.unset("source")
    solver.solve()
    assert solver.total_flux("bed") == close_to(5 * SEEPAGE)
    assert capfd.readouterr() == ("", "")


def test_a_callback_may_use_another_solver_but_not_its_own():
    solver, other = pond(), pond()

    def from_other(points):
        other.solve()
        return other.evaluate(points + [0, 0.5]).pressure

    solver.set("bc_pressure", from_other, on="y_min")
    solver.solve()
    assert solver.total_flux("bed") == close_to(5 * SEEPAGE)
    for use in (solver.total_flux, solver.close):
        with pytest.raises(sdhdg.BusyError):
            solver.solve(progress=lambda *_, use=use: use())


def test_a_warning_points_at_the_user_s_line():
    solver = pond()
    solver.set("storage", 1e-6)
    with (
        pytest.warns(sdhdg.SolverWarning, match="time step is too short") as caught,
        solver.step(1),
    ):
        solver.solve()
    assert caught[0].filename == __file__


def test_the_log_goes_to_logging(caplog):
    with caplog.at_level(logging.INFO, "sdhdg"):
        pond().solve()
    assert "unknowns" in caplog.text


def test_progress_goes_to_a_function_or_a_bar(capsys):
    solver = pond()
    seen: dict[str, float] = {}
    solver.solve(progress=seen.__setitem__)
    assert (seen["data"], seen["done"]) == (0, 1)
    assert 0 < seen["factorization"] < 1
    seen.clear()
    solver.solve()
    assert not seen
    assert capsys.readouterr().err == ""
    solver.solve(progress=True)
    assert "100%" in capsys.readouterr().err


@contextmanager
def during_a_factorization(action):
    """Yields a function that solves until another thread has run `action` inside a solve."""
    stage, done = [""], threading.Event()

    def watch():
        while not done.is_set():
            if stage[0] == "factorization":
                done.set()
                action()
            time.sleep(1e-4)

    def solve(solver):
        for trial in range(1, 200):
            solver.set("permeability", trial * 1e-12)
            solver.solve(progress=lambda name, _: stage.__setitem__(0, name))
            if done.is_set():
                return

    # The watcher then runs only where this thread gives up the GIL of its own accord.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield solve
    finally:
        done.set()
        sys.setswitchinterval(interval)
        watcher.join()


def test_the_gil_is_released_in_a_solve():
    ran = []
    with during_a_factorization(lambda: ran.append(True)) as solve:
        solve(pond(40, 20))
    assert ran


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGALRM])
def test_ctrl_c_cancels_a_solve_and_keeps_the_last_solution(number, capfd):
    solver = pond(40, 20)
    solver.set("permeability", 5e-13)
    solver.solve()
    before = signal.signal(number, signal.default_int_handler)
    try:
        main = threading.get_ident()
        with (
            during_a_factorization(lambda: signal.pthread_kill(main, number)) as solve,
            pytest.raises(KeyboardInterrupt),
        ):
            solve(solver)
        assert signal.getsignal(number) is signal.default_int_handler
    finally:
        signal.signal(number, before)
    kept = solver.total_flux("bed")
    assert kept == close_to(10 * SEEPAGE * max(0.5, solver.statistic("solves") - 1))
    solver.solve()
    assert solver.total_flux("bed") == close_to(10 * SEEPAGE * (solver.statistic("solves") - 1))
    assert capfd.readouterr() == ("", "")


def test_a_signal_breaks_into_a_slow_callback_unless_its_handler_returns():
    solver, reached = pond(), []

    def slow(points):
        signal.raise_signal(signal.SIGUSR1)
        reached.append("end")
        return 0

    solver.set("source", slow)
    before = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            solver.solve()
        assert reached == []
        signal.signal(signal.SIGUSR1, lambda *_: reached.append("handler"))
        solver.solve()
        assert reached[:2] == ["handler", "end"]
    finally:
        signal.signal(signal.SIGUSR1, before)


def test_threads_keep_their_own_callbacks_and_exceptions():
    def seepage(bottom):
        solver = pond()
        solver.set("bc_pressure", lambda points: 1000 / bottom, on="y_min")
        solver.solve()
        return solver.total_flux("bed")

    with ThreadPoolExecutor(4) as pool:
        results = [pool.submit(seepage, bottom) for bottom in range(8)]
    assert isinstance(results[0].exception(), ZeroDivisionError)
    for bottom, result in enumerate(results[1:], 1):
        assert result.result() == close_to(10 * SEEPAGE * (1 - 1 / bottom), SEEPAGE)


def test_threads_that_share_a_solver_take_turns():
    solver = pond()
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: solver.solve(), range(12)))
    assert solver.statistic("solves") == 12


def test_a_solver_is_freed_with_its_last_reference_even_after_a_failure():
    solver = pond()
    solver.set("source", lambda points: 1 / 0)
    try:
        solver.solve()
    except ZeroDivisionError:
        solver.unset("source")
    solver.solve()
    alive = weakref.ref(solver)
    del solver
    assert alive() is None
