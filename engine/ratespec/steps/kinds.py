"""Every kind of step, told apart by its verb."""

from __future__ import annotations

import operator
from functools import reduce
from typing import Annotated, Any

from pydantic import GetJsonSchemaHandler, PlainValidator, TypeAdapter

from ratespec.errors import suggest
from ratespec.steps.bucket import BucketStep
from ratespec.steps.derive import DeriveStep
from ratespec.steps.fit_curve import FitCurveStep
from ratespec.steps.group import GroupStep
from ratespec.steps.join import JoinStep
from ratespec.steps.keep import KeepStep
from ratespec.steps.outliers import OutlierStep
from ratespec.steps.pick import PickStep
from ratespec.steps.require import RequireStep
from ratespec.steps.scope import Step
from ratespec.steps.union import UnionStep
from ratespec.steps.use import UseStep
from ratespec.steps.waterfall import WaterfallStep
from ratespec.syntax.fields import refusal
from ratespec.syntax.tree import place_of

_ALL: tuple[type[Step], ...] = (
    KeepStep,
    RequireStep,
    DeriveStep,
    BucketStep,
    JoinStep,
    UnionStep,
    GroupStep,
    OutlierStep,
    PickStep,
    FitCurveStep,
    WaterfallStep,
    UseStep,
)
KINDS = {kind.verb: kind for kind in _ALL}
_ANY_KEY = {key for kind in _ALL for key in kind.yaml_keys()}


def _step(given: Any) -> Step:
    keys = list(given) if isinstance(given, dict) else []
    verbs = [key for key in keys if key in KINDS]
    if len(verbs) == 1:
        return KINDS[verbs[0]].model_validate(given)
    if verbs:
        raise refusal(f"a step does one thing, but has {' and '.join(verbs)}", "Split it in two.")
    strange = next((key for key in keys if key not in _ANY_KEY), "")
    cause = (
        f"unknown kind of step '{strange}'" if strange else "this step does not say what it does"
    )
    raise refusal(cause, suggest(strange, KINDS), at=place_of(strange))


class _AnyKindSchema:
    """Gives editors every kind's schema, which is too slow to build at each start."""

    @staticmethod
    def __get_pydantic_json_schema__(_: object, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return handler(TypeAdapter[Any](reduce(operator.or_, _ALL)).core_schema)


AnyStep = Annotated[Step, PlainValidator(_step), _AnyKindSchema]
