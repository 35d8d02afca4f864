import pytest

from ratespec.errors import InputError
from ratespec.execution.setup import open_runner
from ratespec.inputs.dataset import Dataset
from ratespec.inputs.published_values import read_values


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    planner = open_runner("tbcurve", tmp_path_factory.mktemp("empty")).planner
    return planner.plan(planner.schedule("tbcurve").versions[-1])


@pytest.fixture
def values(plan, write):
    def values(text, **options):
        dataset = Dataset(None, {"published_tbcurve": write("values.csv", text)})
        return read_values(dataset, "published_tbcurve", plan, plan.outputs[plan.main], **options)

    return values


def test_only_official_values_keep_a_key_that_the_spec_lacks(values):
    text = "date,tenor,rate\n2018-05-02,3M,6.1\n2018-05-02,4 Months,6.2\n"
    assert values(text, official=True).cells("tenor") == ["3M", "4M"]
    assert values(text).cells("tenor") == ["3M"]
    with pytest.raises(InputError, match="'4 Months' is not one of"):
        values("date,tenor,rate,method\n2018-05-02,4 Months,6.2,traded\n")


@pytest.mark.parametrize("official", [False, True])
def test_the_value_column_is_required(values, official):
    with pytest.raises(InputError, match="there is no column 'rate'") as caught:
        values("date,tenor\n2018-05-02,3M\n", official=official)
    assert ("another table" in caught.value.remedy) == official
