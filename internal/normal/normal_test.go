package normal

import "testing"

func TestForm(t *testing.T) {
	for form, want := range map[string]string{
		"oﬃce":                  "office",
		"har\u00adbour":         "harbour",
		"\u202aferry\u202c":     "ferry",
		"fer\x08ry":             "ferry",
		"n´t":                   "n't",
		"n`t":                   "n't",
		"ʼs":                    "'s",
		"O’Dea":                 "O'Dea",
		"e‑mail":                "e-mail",
		"𝐛𝐨𝐥𝐝":                  "bold",
		"Ｂ５２":                   "B52",
		"cafe\u0301":            "café",
		"``":                    "``",
		"5′":                    "5′",
		"10²":                   "10²",
		"\u200e":                "\u200e",
		"می\u200cروم":           "می\u200cروم",
		"👩\u200d👧":              "👩\u200d👧",
		"🏴\U000E0067\U000E007F": "🏴\U000E0067\U000E007F",
	} {
		if got := Form(form); got != want {
			t.Errorf("%+q becomes %+q, want %+q", form, got, want)
		}
	}
}

func FuzzFormIsNeverEmpty(f *testing.F) {
	f.Add("\u00ad")
	f.Add("ﬁ\xff")
	f.Fuzz(func(t *testing.T, form string) {
		if got := Form(form); (got == "") != (form == "") {
			t.Errorf("%+q becomes %+q", form, got)
		}
	})
}
