from daq.assessment.analysis import evaluate
from daq.sounding import Remark, Sounding
from estimators.readings.sws import Increment
from screening.report import sws_sheet


def test_the_rows_of_the_trades_sheet():
    rows = (Increment(0.25, 1, 2, "sand"), Increment(0.5, 0.75, 0, "clay"), Increment(0.6, 1, 10, "sand"))
    remarks = (Remark(0, 0.25, "pre-bored"), Remark(0.5, 0.6, "gritty"))
    result = evaluate(Sounding("a", "sws", water_table_m=1.0, increments=rows, remarks=remarks))
    # N = 3 x 0.75 in clay, and 2 + 0.067 x 100 in sand. qa = 30 + 0.6 Nsw, and 30 Wsw + 0.64 Nsw.
    assert sws_sheet.table(result).rows[1:] == [
        ["-", "-", "0.25", "25", "-", "pre-bored, not measured", "sand", "-", "-", "-"],
        ["0.75", "0", "0.50", "25", "0", "sank without turning", "clay", "2.2", "30", "22"],
        ["1.00", "10", "0.60", "10", "100", "gritty", "sand", "8.7", "90", "94"],
    ]


def test_a_hammered_row_prints_no_nsw_that_its_turns_do_not_give():
    rows, remarks = (Increment(0.25, 1, 0, "sand"), Increment(0.5, 1, 3, "sand")), (Remark(0, 0.5, "打撃"),)
    found = sws_sheet.table(evaluate(Sounding("a", "sws", water_table_m=1.0, increments=rows, remarks=remarks))).rows
    assert [(row[1], row[4], "taken as Nsw 150" in row[5]) for row in found[1:]] == [
        ("-", "-", True),
        ("3", "12", True),
    ]
