"""The elements that every report starts with."""

from .declarations import Attribute, Element, Layout, fixed, optional

# The specification gives an EDMS code at least 3 characters. A shorter one is never padded.
REQUISITES = Element(
    "DOC_REQUISITES",
    (
        Attribute("DOC_DATE", "date", "date"),
        Attribute("DOC_TIME", "time", "time"),
        Attribute("DOC_NO", "document_no", 20),
        fixed("DOC_TYPE_ID", "REPORT"),
        Attribute("SENDER_ID", "report.house", 7),
        optional("SENDER_NAME", "report.house_name", 512),
        Attribute("RECEIVER_ID", "report.edms_code", 7),
        optional("REMARKS", None, 120),
    ),
)
FIRM = Element("FIRM", (Attribute("FirmID", "report.member", 16), optional("FirmName", "report.member_name", 512)))


def doc_info(layout: Layout, codes: tuple[str, ...]) -> Element:
    member_type = Attribute("MainFirmType", "member_type", ("Credit", "Non-credit"))
    return Element(
        "DOC_INFO",
        (
            Attribute("ReportLang", "report.language", ("EN", "RU")),
            Attribute("ReportCode", "report.code", codes),
            Attribute("ReportDate", "report.day", "date"),
            optional("ReportDesc", "report.description", 512),
            Attribute("ReportVersion", None, 3, required=False, constant="1"),
            optional("Weekday", "report.weekday", 20),
            Attribute("MainFirmId", "report.member", 16),
            *([member_type] if layout.member_type else []),
            optional("MainFirmName", "report.member_name", 512),
            optional("Volume", "volume", "integer"),
            optional("VolumeTotal", "volumes", "integer"),
            Attribute("ReportNumber", "report.number", 16),
        ),
    )
