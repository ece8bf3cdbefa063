// Writes bytecode.zip for bytecode.py. It runs in a folder that holds Pyodide's files.
import { readFileSync, writeFileSync } from "node:fs";
import { loadPyodide } from "./pyodide.js";

const ofApp = process.argv[2] === "app";
const packages = ofApp ? [] : ["numpy", "matplotlib", "tifffile", "scipy"];
const pyodide = await loadPyodide({ indexURL: `${process.cwd()}/`, packages });
if (ofApp) pyodide.FS.writeFile("app.zip", readFileSync("app.zip"));

const APP_SOURCES = `
import zipfile
with zipfile.ZipFile("app.zip") as app:
    sources = {name: app.read(name) for name in app.namelist() if name.endswith(".py")}
`;
const LIBRARY_SOURCES = `
import base64, csv, dataclasses, gzip, html.parser, importlib.resources, io, json, pkgutil, statistics, sys, tarfile
import xml.etree.ElementTree, zipfile, numpy.ma, tifffile, matplotlib.figure
import scipy.ndimage, scipy.optimize, scipy.sparse.csgraph, scipy.spatial
figure = matplotlib.figure.Figure()
figure.subplots().plot([0, 1])
figure.savefig(io.BytesIO(), format="svg")
sources = {}
for module in list(sys.modules.values()):
    path = str(getattr(module, "__file__", ""))
    name = path.partition("site-packages/")[2] or path.partition(".zip/")[2]
    if name.endswith(".py") and hasattr(module.__loader__, "get_data"):
        sources[name] = module.__loader__.get_data(path)
`;
pyodide.runPython(`${ofApp ? APP_SOURCES : LIBRARY_SOURCES}
import importlib.util, marshal
UNCHECKED_HASH = (1).to_bytes(4, "little")  # PEP 552
with zipfile.ZipFile("bytecode.zip", "w") as out:
    for name, source in sources.items():
        code = marshal.dumps(compile(source, name, "exec", dont_inherit=True))
        out.writestr(name, importlib.util.MAGIC_NUMBER + UNCHECKED_HASH + importlib.util.source_hash(source) + code)
`);
writeFileSync("bytecode.zip", pyodide.FS.readFile("bytecode.zip"));
