"""A fictional plant near Orenburg, in degrees, and the files that would carry it."""

import io
import zipfile

import ezdxf

FENCE = [(51.766, 55.094), (51.766, 55.100), (51.770, 55.100), (51.770, 55.094)]  # latitude, longitude
STACK = (51 + 46 / 60 + 5 / 3600, 55 + 5 / 60 + 49 / 3600)
HOUSE = (51.78, 55.11)
GPS_TABLE = "Точка;Широта;Долгота\nИЗА 1 Труба;51°46′05″;55°05′49″\nЖилой дом;51,78;55,11\n"
_RING = " ".join(f"{longitude},{latitude},0" for latitude, longitude in [*FENCE, FENCE[0]])
KML = f"""<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder><name>Съёмка</name>
<Placemark><name>Граница площадки</name><Polygon><outerBoundaryIs><LinearRing>
<coordinates>{_RING}</coordinates>
</LinearRing></outerBoundaryIs></Polygon></Placemark>
</Folder></Document></kml>
""".encode()


def kmz():
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", KML)
    return saved.getvalue()


def dxf(version="R2010", binary=False):
    """A fence of 200 by 100 m, a numbered stack and a pipe."""
    document = ezdxf.new(version, units=ezdxf.units.M)
    document.encoding = "cp1251"
    space = document.modelspace()
    space.add_polyline2d([(0, 0), (200, 0), (200, 100), (0, 100)], close=True, dxfattribs={"layer": "Забор"})
    space.add_circle((50, 40), 1, dxfattribs={"layer": "ИЗА"})
    space.add_text("0007", dxfattribs={"insert": (52, 41)})
    space.add_line((10, 10), (90, 10), dxfattribs={"layer": "Сети"})
    saved = io.BytesIO() if binary else io.StringIO()
    document.write(saved, "bin" if binary else "asc")
    return saved.getvalue() if binary else document.encode(saved.getvalue())
