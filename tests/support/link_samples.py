"""Small link files in each format, made in memory."""

import io
import json
import zipfile

import openpyxl

PLACE = {"lat_a": 52.5, "lon_a": 8.25, "lat_b": 52.75, "lon_b": 8.5}
ENDS = "lat_a,lon_a,lat_b,lon_b"
AT = "52.5,8.25,52.75,8.5"
LINE = "8.25,52.5 8.5,52.75"


def given(link):
    return {name: value for name, value in vars(link).items() if value is not None and name != "link"}


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(book.worksheets[0])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def members(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def kml(*marks):
    body = "".join(f"<Placemark>{mark}</Placemark>" for mark in marks)
    return f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def line(coordinates=LINE, more=""):
    return f"<LineString>{more}<coordinates>{coordinates}</coordinates></LineString>"


def geojson(coordinates, kind="LineString", crs=None, **properties):
    feature = {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", "features": [feature], **named})
