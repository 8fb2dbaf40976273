"""Where a point is, from the title of a boring or of a data sheet."""

from xml.etree.ElementTree import Element

from daq.formats.delivery.values import Remarks, first
from daq.words import quantities
from estimators import datum


def position(title: Element, remarks: Remarks) -> dict[str, float]:
    """Latitude and longitude in the world datum, or nothing."""
    try:
        latitude, longitude = (
            sum(
                float(quantities.plain(first(title, f"{axis}_{unit}")) or ("0" if unit == "秒" else "")) / 60**i
                for i, unit in enumerate("度分秒")
            )
            for axis in ("緯度", "経度")
        )
    except ValueError:
        return {}
    if not (20 <= latitude <= 46 and 122 <= longitude <= 154):
        return {}
    code = quantities.plain(first(title, "測地系"))
    if code in ("0", "00"):
        remarks.add("tokyo_datum")
        latitude, longitude = datum.tokyo_to_jgd(latitude, longitude)
    elif not code:
        remarks.add("no_datum")
    elif code not in ("1", "01", "2", "02"):
        remarks.add("unknown_datum", code[:20])
    return {"latitude": round(latitude, 7), "longitude": round(longitude, 7)}
