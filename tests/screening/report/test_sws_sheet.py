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
        ["1.00", "2", "0.25", "25", "-", "pre-bored, not measured", "sand", "-", "-", "-"],
        ["0.75", "0", "0.50", "25", "0", "sank without turning", "clay", "2.2", "30", "22"],
        ["1.00", "10", "0.60", "10", "100", "gritty", "sand", "8.7", "90", "94"],
    ]
