package topology

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// The file's own kinds of single value.
type (
	name           string // of a node, link, flow or sender
	figure         string // a quantity whose unit depends on its neighbours
	linkRate       Rate   // 0 is unlimited
	packetBytes    Bytes  // may be given without a unit
	bitProbability Probability
	queueLimit     quantity // in packets, bytes or BDPs
)

// readScalar parses text into what target points at. It returns the value as a
// quantity, for a range check, and false if target is not a single value.
func readScalar(text string, target any) (q quantity, ok bool, err error) {
	switch t := target.(type) {
	case *string:
		*t = text
	case *figure:
		*t = figure(strings.TrimSpace(text))
	case *name:
		*t, err = parseName(text)
	case *bool:
		q.number, err = parseBool(text)
		*t = q.number != 0
	case *uint64:
		if *t, err = strconv.ParseUint(strings.TrimSpace(text), 10, 64); err != nil {
			q, err = parseAs(text, UnitCount)
			*t = uint64(q.number)
		}
	case *int:
		q, err = parseAs(text, UnitCount)
		*t = int(q.number)
	case *float64:
		q, err = parseAs(text, UnitNumber)
		*t = q.number
	case *time.Duration:
		q, err = parseAs(text, UnitDuration)
		*t = durationOf(q.number)
	case *Rate:
		q, err = parseAs(text, UnitRate)
		*t = Rate(q.number)
	case *Bytes:
		q, err = parseAs(text, UnitBytes)
		*t = Bytes(math.Round(q.number))
	case *packetBytes:
		q, err = parseOrBare(text, UnitBytes)
		*t = packetBytes(math.Round(q.number))
	case *Probability:
		*t, err = ParseProbability(text)
	case *linkRate:
		*t, err = parseLinkRate(text)
	case *bitProbability:
		*t, err = parseBitProbability(text)
	case *queueLimit:
		*t, err = parseQueueLimit(text)
	default:
		return q, false, nil
	}
	return q, true, err
}

func parseAs(text string, unit Unit) (quantity, error) {
	n, err := ParseQuantity(text, unit)
	return quantity{n, unit}, err
}

// parseOrBare is for settings whose name leaves no doubt of the unit.
func parseOrBare(text string, unit Unit) (quantity, error) {
	if q, err := scan(text, unit); err == nil && q.unit == UnitNumber && q.number >= 0 && q.number <= maxBytes {
		return quantity{q.number, unit}, nil
	}
	return parseAs(text, unit)
}

func parseName(text string) (name, error) {
	text = norm.NFC.String(strings.TrimSpace(text))
	switch {
	case text == "":
		return "", errors.New("the name is empty; write one")
	case utf8.RuneCountInString(text) > maxNameLength:
		return "", fmt.Errorf("%s is longer than the limit of %d characters; shorten it", quote(text), maxNameLength)
	case strings.ContainsFunc(text, unicode.IsControl):
		return "", fmt.Errorf("%s holds a line break or control character; remove it", quote(text))
	}
	return name(text), nil
}

func parseLinkRate(text string) (linkRate, error) {
	if fold(text) == "unlimited" {
		return 0, nil
	}
	rate, err := ParseRate(text)
	if err == nil && rate == 0 {
		err = errors.New("0 could mean no limit or no traffic; write rate: unlimited, or down: true")
	}
	return linkRate(rate), err
}

func parseBitProbability(text string) (bitProbability, error) {
	q, err := parseOrBare(text, UnitProbability)
	if _, _, isNumber := (Value{Text: text}).Quantity(); isNumber && (err != nil || q.number > 1) {
		err = fmt.Errorf("%s is not a probability per bit; write one like 1e-6", quote(text))
	}
	return bitProbability(q.number), err
}

func parseQueueLimit(text string) (queueLimit, error) {
	const mostPackets, mostBytes, mostBDPs = 10_000_000, 1e10, 1e4
	for _, suffix := range []string{"packets", "packet", "pkts", "p"} {
		if count, ok := strings.CutSuffix(fold(text), suffix); ok && strings.Trim(count, "0123456789 ") == "" && count != "" {
			text = count
		}
	}
	q, err := scan(text, unitBDP)
	most := map[Unit]float64{UnitNumber: mostPackets, UnitBytes: mostBytes, unitBDP: mostBDPs}[q.unit]
	switch {
	case err != nil:
	case most == 0 || q.number < 0 || q.unit == UnitNumber && q.number != math.Trunc(q.number):
		err = wrongKind(text, unitBDP)
	case q.number > most:
		err = fmt.Errorf("%s is too large; the limit is %d packets, 10GB or %gbdp", quote(text), mostPackets, mostBDPs)
	}
	return queueLimit(q), err
}

// choose returns the choice that text spells, in any letter case and with
// either hyphens or underscores.
func choose(text string, choices []string) (string, bool) {
	loose := func(s string) string { return strings.ReplaceAll(fold(s), "_", "-") }
	text = loose(text)
	for _, c := range choices {
		if loose(c) == text {
			return c, true
		}
	}
	return "", false
}
