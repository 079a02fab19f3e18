// As PDF/A, this fails to compile if the fonts lack a glyph. Queried, it gives a width in ems.
#set document(date: datetime(year: 2000, month: 1, day: 1))
#set text(font: "Noto Sans JP", lang: "ja", size: 1pt, kerning: false, ligatures: false)
#sys.inputs.text
#context metadata((measure("|" + sys.inputs.text + "|").width - measure("||").width).pt())
