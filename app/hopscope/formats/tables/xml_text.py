"""Reading XML without entities, and text that XML can hold."""

import re
from typing import Any
from xml.etree import ElementTree as ET

from hopscope.errors import InputError
from hopscope.formats.tables.sheet import check_size


def xml_safe(text: str) -> str:
    """Replace the characters that XML cannot hold with spaces."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)


def parse_xml(text: str) -> ET.Element:
    """Parse XML, and refuse entities. Tags lose their prefixes, because real KML often uses undeclared ones."""
    from xml.sax import ContentHandler, SAXParseException

    from defusedxml import DefusedXmlException, sax

    check_size(0, text.count("<"))
    builder = ET.TreeBuilder()

    class Handler(ContentHandler):
        def startElement(self, name: str, attrs: Any) -> None:
            builder.start(name.rpartition(":")[2], dict(attrs))

        def endElement(self, name: str) -> None:
            builder.end(name.rpartition(":")[2])

        def characters(self, content: str) -> None:
            builder.data(content)

    try:
        # The text is already decoded, and the encoding that a file declares is often wrong.
        sax.parseString(re.sub(r"\A<\?xml[^>]*>", "", text.lstrip()).encode(errors="replace"), Handler())
    except DefusedXmlException:
        raise InputError("it defines XML entities or refers to another file, which is not allowed") from None
    except SAXParseException as error:
        raise InputError(f"its XML is broken at line {error.getLineNumber()}: {error.getMessage()}") from None
    except (LookupError, ValueError):
        raise InputError("its XML declaration is broken") from None
    return builder.close()
