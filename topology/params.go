package topology

import (
	"fmt"
	"slices"
)

func (b *builder) setParams(v *variant, params given[named[figure]]) {
	names := paramNames(v.kind)
	for _, entry := range params.v {
		key, text := entry.key.Text, string(entry.v)
		i := slices.Index(names, key)
		switch {
		case !entry.present():
		case v.BPF != nil:
			// Only the object knows its constants, so its loader checks them.
			number, _, _ := Value{Text: text}.Quantity()
			v.Params[key] = Setting{Text: text, Number: number, Changed: true}
		case len(names) == 0:
			b.addf(entry.key, "params: %s has no parameters; remove them, or give those of one sender under senders", v.Name)
		case i < 0:
			b.addf(entry.key, "params: %s has no parameter %s; %v", v.kind.Name, quote(key), suggestion{key, names})
		default:
			p := v.kind.Params[i]
			setting, err := p.parse(text)
			if err != nil && entry.ok {
				b.addf(entry.at, "%s: %v", key, err)
			}
			usual := p.defaultSetting()
			setting.Changed = p.Default == "" || setting.Number != usual.Number || p.Unit == UnitChoice && setting.Text != usual.Text
			v.Params[key] = setting
		}
	}
}

func paramNames(kind SenderKind) []string {
	names := make([]string, len(kind.Params))
	for i, p := range kind.Params {
		names[i] = p.Name
	}
	return names
}

// defaultSetting is the zero Setting if there is no default.
func (p Param) defaultSetting() Setting {
	if p.Default == "" {
		return Setting{}
	}
	p.Min = 0 // a default of 0 may stand for "none"
	setting, err := p.parse(p.Default)
	if err != nil {
		panic(fmt.Sprintf("topology: the default of the parameter %s: %v", p.Name, err))
	}
	return setting
}

func (p Param) parse(text string) (Setting, error) {
	if p.Unit == UnitChoice {
		choice, ok := choose(text, p.Choices)
		if !ok {
			return Setting{}, fmt.Errorf("%s is unknown; %v", quote(text), suggestion{text, p.Choices})
		}
		return Setting{Text: choice}, nil
	}
	n, err := ParseQuantity(text, p.Unit)
	switch {
	case err != nil:
	case n < p.Min:
		err = fmt.Errorf("%s is too small; it must be at least %s", quote(text), FormatQuantity(p.Min, p.Unit))
	case p.Max != 0 && n > p.Max:
		err = fmt.Errorf("%s is too large; it must be at most %s", quote(text), FormatQuantity(p.Max, p.Unit))
	}
	return Setting{Text: text, Number: n}, err
}
