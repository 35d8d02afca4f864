from ratespec.tables.numbers import figure_text, rounded_text, share_text


def test_a_signed_number_always_has_a_sign():
    texts = [rounded_text(value, 2, signed=True) for value in (1.005, -1.005, 0, -0.001)]
    assert texts == ["+1.01", "-1.01", "+0.00", "+0.00"]


def test_only_a_nil_figure_reads_as_nil():
    texts = [figure_text(value, 2, signed=True) for value in (0, 0.00042, -0.0031, 1.234)]
    assert texts == ["0.00", "+0.0004", "-0.003", "+1.23"]


def test_shares_never_round_to_none_or_all():
    shares = [share_text(count, 1000) for count in (0, 1, 125, 999, 1000)]
    assert shares == ["0%", "<1%", "13%", ">99%", "100%"]
