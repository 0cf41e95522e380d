"""Campaigns of the user's own instances, models, plug-ins and settings."""

import inspect
import json
import os
import pickle
import uuid
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, fields
from html import escape
from math import isfinite
from numbers import Real
from pathlib import Path
from typing import Any, Literal

from . import _native, _own_run, _verbs
from ._command import host
from ._fingerprint import Fingerprint
from ._inputs import Inputs, unused_name
from ._own_run import LIMITS, PLUGIN_LISTS, Builder, Code, Verb, parameters_of
from ._plugins import Plugins
from ._progress import ProgressBar
from ._records import Record, Row, figures_of
from ._task import Controls, Limits, Request, interruptibly, warn

Keywords = Mapping[str, Any]


class Campaign:
    """What `campaign` returns. Its tables and plots are files in `folder`.

    `runs` has a record for each run, which `pandas.DataFrame` takes: its `instance`, `setting`, `seed` and `status`, the
    figures of its result and the whole `result`, or its `failure` and `traceback`. `finished`, `failed` and `pending`
    count them, and `started` those that this call made. `contradictions` names the instances whose runs cannot all be
    right. `job_list` is the file that `write` asked for.
    """

    def __init__(self, batch: _native.Batch, folder: Path, started: int, job_list: Path | None) -> None:
        summary_json, runs_json, self._text = batch.merge()
        summary = json.loads(summary_json)
        self.folder, self.started, self.job_list = folder, started, job_list
        self.finished: int = summary["finished"]
        self.failed: int = summary["failed"]
        self.pending: int = summary["pending"]
        self.contradictions: list[str] = summary["contradictions"]
        self.runs = _records(json.loads(runs_json))
        self._builds: int = summary["builds"]
        # A later campaign in the same folder replaces the files.
        self._files = {end: (folder / f"results.{end}").read_text("utf-8") for end in ("csv", "md", "tex", "html")}

    def to_csv(self) -> str:
        """The table with a row for each instance and seed, with all its columns."""
        return self._files["csv"]

    def to_latex(self) -> str:
        """The table as a paper prints it."""
        return self._files["tex"]

    def to_markdown(self) -> str:
        """The tables as Markdown."""
        return self._files["md"]

    def to_html(self) -> str:
        """The page with the tables and the plots."""
        return self._files["html"]

    def __repr__(self) -> str:
        counts = f"{self.finished} runs finished, {self.failed} failed, {self.pending} pending"
        return f"{self._text}\n{counts}. The tables are in {self.folder}"

    def _repr_html_(self) -> str:
        """The page has a style of its own, which must not reach the notebook."""
        return f'<iframe srcdoc="{escape(self.to_html())}" style="width: 100%; height: 40em; border: 0"></iframe>'

    def _warnings(self) -> Iterator[str]:
        if failures := [run for run in self.runs if run.failure is not None]:
            first = failures[0]
            cause = first.traceback or first.failure
            yield f"{len(failures)} of {len(self.runs)} runs failed; the first is {_label(first)}:\n{cause}"
        first_runs: dict[str, Record] = {}
        for run in self.runs:
            for message in run.result.warnings if run.result else ():
                first_runs.setdefault(message, run)
        yield from (f"{_label(run)}: {message}" for message, run in first_runs.items())
        if self.contradictions:
            yield f"the runs contradict each other on {', '.join(self.contradictions)}"
        if self._builds > 1:
            yield "the runs come from different builds of facetcut; use a new folder to compare times"


def _label(run: Record) -> str:
    return f"{run.instance}, {run.setting}, seed {run.seed}"


def _records(runs: list[dict[str, Any]]) -> list[Record]:
    """Every record gets every figure that some run has."""
    figures = []
    for run in runs:
        result = run["result"] or {}
        own = figures_of(result)
        if "root" in result:
            own |= {"lp_bound": result["root"]["lp_bound"], "root_bound": result["root"]["bound"]}
        figures.append({name: value for name, value in own.items() if name not in run})
    blank = dict.fromkeys(name for own in figures for name in own)
    keys = ("instance", "setting", "seed", "status")
    return [Row({key: run[key] for key in keys} | blank | own | run) for run, own in zip(runs, figures, strict=True)]


def campaign(
    problem: str | Builder,
    instances: Mapping[Any, Any] | Iterable[Any],
    settings: Mapping[str, Keywords] | None = None,
    *,
    out: str | os.PathLike[str],
    seeds: Iterable[int] = (0,),
    verb: Verb = "solve",
    jobs: int = 1,
    write: Literal["slurm", "parallel"] | None = None,
    merge: bool = False,
    progress: bool = True,
    **common: Any,
) -> Campaign:
    """Runs every setting on every instance with every seed, each run in a process of its own, and makes the tables.

    `problem` is a function from an instance to a `Model`, or to a `Model` and a dictionary of keywords for the `verb`,
    such as its lazy constraints; or it is the name of a built-in problem, or "mip" for instances that are models.
    `instances` maps names to any values that can be pickled, or lists them. `settings` maps names to keywords of the
    `verb`, which replace the `common` ones. A keyword that the function has as a parameter goes to the function.

    The folder `out` keeps the runs, and a run is made again only when its code, data or settings have changed. One that
    fails is recorded, and the others go on. `jobs` runs are made at a time. With `write`, none is made, and the missing
    ones are written as a job list; with `merge`, only the tables are made.
    """
    if _own_run.is_under_way:
        raise RuntimeError(
            'a run imported a module that starts a campaign; put that under `if __name__ == "__main__":`'
        )
    for name, value, choices in [("verb", verb, ("solve", "root")), ("write", write, ("slurm", "parallel", None))]:
        if value not in choices:
            raise ValueError(f"{name} is one of {choices}, and not {value!r}")
    seeds = [int(seed) for seed in seeds]
    if jobs < 1 or not seeds or min(seeds) < 0 or len(set(seeds)) < len(seeds):
        raise ValueError("a campaign needs at least one job, and seeds that are distinct and not negative")
    if settings is not None and not (isinstance(settings, Mapping) and settings):
        raise TypeError('the settings are a dictionary from names to keywords, such as {"plain": {"cuts": []}}')
    merged = {
        str(name): _checked(problem, verb, common | dict(own)) for name, own in (settings or {"default": {}}).items()
    }
    folder = Path(out).absolute()
    stored = [_store(folder, name, Code(problem, verb, item, [*merged.values()])) for name, item in _named(instances)]
    description = {
        "title": f"Campaign {folder.name}",
        "problem": problem if isinstance(problem, str) else "mip",
        "verb": verb,
        "instances": stored,
        "settings": [_describe(name, keywords) for name, keywords in merged.items()],
        "seeds": seeds,
        "limits": _limits(common),
    }
    batch = _native.Batch(host(), folder, json.dumps(description))

    job_list = None if write is None else batch.write_slurm_array() if write == "slurm" else batch.write_job_list()
    bar = ProgressBar(batch.done, batch.pending, is_shown=progress and not (write or merge))
    if not (write or merge):
        with bar:
            interruptibly(
                lambda: batch.run(jobs, bar.advance), batch.stop, lambda _: Campaign(batch, folder, bar.made, None)
            )
    outcome = Campaign(batch, folder, bar.made, job_list)
    for message in outcome._warnings():
        warn(message)
    return outcome


def _named(instances: Mapping[Any, Any] | Iterable[Any]) -> Iterable[tuple[str, Any]]:
    if isinstance(instances, str | os.PathLike):
        raise TypeError(f"the instances come in a list or a dictionary: write [{instances!r}]")
    if isinstance(instances, Mapping):
        pairs = [(str(name), item) for name, item in instances.items()]
    else:
        pairs = [(_name_of(item) or f"instance{number}", item) for number, item in enumerate(instances, 1)]
    if not pairs:
        raise ValueError("there is no instance")
    named: dict[str, Any] = {}
    for name, item in pairs:
        named[unused_name(name, named)] = item
    return named.items()


def _name_of(instance: Any) -> str | None:
    if isinstance(instance, str | os.PathLike) and os.path.isfile(instance):
        return Path(Path(instance).name.removesuffix(".gz")).stem
    if isinstance(instance, tuple):
        names = [_name_of(part) for part in instance]
        return "-".join(map(str, names)) if all(names) else None
    name = instance if isinstance(instance, str | Real) else getattr(instance, "name", None)
    return str(name) if isinstance(name, str | Real) else None


def _files_in(instance: Any) -> Iterator[Path]:
    """An instance can be a path, or hold paths in a tuple, a list or a dictionary."""
    parts = instance.values() if isinstance(instance, dict) else instance if isinstance(instance, tuple | list) else ()
    for part in [instance, *parts]:
        if isinstance(part, str | os.PathLike) and os.path.isfile(part):
            yield Path(part).resolve()


def _checked(problem: str | Builder, verb: Verb, keywords: dict[str, Any]) -> dict[str, Any]:
    """Finds a mistyped keyword, method or family before anything runs."""
    if "seed" in keywords:
        raise TypeError("a campaign takes its seeds as a list: seeds=[...]")
    own = parameters_of(problem)
    known = inspect.signature(getattr(_verbs, verb)).parameters
    given = {name: value for name, value in keywords.items() if name not in own}
    options = {name: value for name, value in given.items() if name not in known}
    name = problem if isinstance(problem, str) else "mip"
    inputs = Inputs(name, [])
    plugins = Plugins(inputs, **{kind: given[kind] for kind in PLUGIN_LISTS if kind in given and kind != "observers"})
    controls = Controls(**{field.name: given[field.name] for field in fields(Controls) if field.name in given})
    method, cuts = given.get("method", "auto"), given.get("cuts")
    request = Request(name, inputs, options, plugins, method=method, cuts=cuts, controls=controls)
    _native.Task(request, plugins)
    return keywords


def _limits(keywords: Keywords) -> dict[str, Any]:
    limits = asdict(Limits(**{name: keywords[name] for name in LIMITS if name in keywords}))
    seconds = limits.pop("time_limit")
    counts = {name: None if count is None else int(count) for name, count in limits.items()}
    return counts | {"time_limit": float(seconds) if seconds is not None and isfinite(seconds) else None}


def _describe(name: str, keywords: Keywords) -> dict[str, Any]:
    cuts = keywords.get("cuts")
    return {
        "name": name,
        "method": str(keywords.get("method", "auto")),
        "cuts": cuts if cuts is None or isinstance(cuts, str) else ",".join(sorted(map(str, cuts))) or "none",
        "controls": {"cutoff": None if keywords.get("cutoff") is None else float(keywords["cutoff"])},
        "limits": _limits(keywords),
    }


def _store(folder: Path, name: str, code: Code) -> dict[str, Any]:
    """Writes the code of an instance's runs, and tells what each run depends on."""
    try:
        content = code.to_bytes()
    except (TypeError, pickle.PicklingError) as error:
        raise TypeError(f"the runs on {name} need something that cannot go to another process: {error}") from error
    shared, runs = Fingerprint(code.problem, code.instance), []
    for keywords in code.settings:
        own = Fingerprint(shared.digest, sorted(keywords.items()))
        files = sorted({*_files_in(code.instance), *shared.files, *own.files})
        runs.append({"fingerprint": own.digest, "files": [str(file) for file in files]})
    # A job that waits in a queue must find the code that it was planned with.
    file = folder / "code" / f"{Fingerprint(code.verb, runs).digest[:16]}.pickle"
    file.parent.mkdir(parents=True, exist_ok=True)
    partial = file.with_suffix(f".{uuid.uuid4().hex}.partial")
    partial.write_bytes(content)
    partial.replace(file)
    return {"name": name, "code": str(file), "runs": runs}
