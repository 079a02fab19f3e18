// As PDF/A, this fails to compile if the fonts lack a glyph.
#set document(date: datetime(year: 2000, month: 1, day: 1))
#text(font: "Noto Sans JP", lang: "ja", sys.inputs.text)
