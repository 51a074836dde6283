#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""check-api.py SOURCE OUTPUT: builds the API documentation, and fails on a warning, on a class
without a description, and on a name outside the groups."""

import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree


def find_faults(xml: Path) -> list[str]:
    index = ElementTree.parse(xml / "index.xml").getroot()
    pages = {
        entry.attrib["refid"]: ElementTree.parse(xml / f"{entry.attrib['refid']}.xml").getroot()[0]
        for entry in index
    }
    groups = {page.findtext("compoundname"): page for page in pages.values() if page.get("kind") == "group"}
    declared = {inner.get("refid") for inner in groups.pop("streaming").iter("innergroup")}
    faults = [f"{name} is not in doc/groups.h" for name, page in groups.items() if page.get("id") not in declared]
    grouped = {inner.get("refid") for page in groups.values() for inner in page.iter("innerclass")}
    space = pages["namespacens3_1_1streaming"]
    for inner in space.iter("innerclass"):
        page = pages[inner.attrib["refid"]]
        if page.get("id") not in grouped:
            faults.append(f"{inner.text} is in no group")
        if page.find("briefdescription/para") is None:
            faults.append(f"{inner.text} has no description")
    for member in space.iter("memberdef"):
        if not member.attrib["id"].startswith("group__"):
            faults.append(f"{member.findtext('name')} is in no group")
    return faults


def main(source: Path, output: Path) -> int:
    shutil.rmtree(output / "api-xml", ignore_errors=True)
    settings = (source / "doc" / "Doxyfile").read_text()
    settings += f'OUTPUT_DIRECTORY = "{output}"\nGENERATE_XML = YES\nXML_OUTPUT = api-xml\n'
    if subprocess.run(["doxygen", "-"], input=settings, text=True, cwd=source, check=False).returncode:
        return 1
    faults = find_faults(output / "api-xml")
    print("\n".join(faults), file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
