package document

import (
	"errors"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// Parse reads what Text returns. The root is nil if the faults leave nothing
// more to check.
func Parse(text string) (root *Node, faults []Fault) {
	// On a malformed document the library may panic, or leave holes in its tree.
	defer func() {
		if recover() != nil {
			root, faults = nil, []Fault{{Message: "this is not valid YAML; check the brackets, quotes and indentation"}}
		}
	}()
	body, fault := parseSyntax(text)
	if fault != nil {
		return nil, []Fault{*fault}
	}
	b := builder{anchors: map[string]*Node{}}
	root = b.node(body)
	if b.fatal {
		return nil, b.faults
	}
	return root, b.faults
}

func parseSyntax(text string) (body ast.Node, fault *Fault) {
	if fault := checkText(text); fault != nil {
		return nil, fault
	}
	lines, tokens := strings.Split(text, "\n"), lexer.Tokenize(text)
	if fault := checkTokens(tokens, lines); fault != nil {
		return nil, fault
	}
	file, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if err != nil {
		return nil, explain(err, lines)
	}
	for _, doc := range file.Docs {
		if _, directive := doc.Body.(*ast.DirectiveNode); directive || doc.Body == nil {
			continue
		}
		if body != nil {
			return nil, severalDocuments(doc.Body.GetToken().Position.Line)
		}
		body = doc.Body
	}
	if body == nil {
		return nil, faultf(1, 0, "the file is empty; `flowbed show quickstart` prints one to start from")
	}
	return body, nil
}

// advice is what to try, by a part of the library's message.
var advice = [][2]string{
	{"']'", "close the [ that is open here or above, and put a value that holds brackets or braces in quotes"},
	{"'}'", "close the { that is open here or above, and put a value that holds commas or braces in quotes"},
	{"flow map", "close the { that is open here or above, and write each entry as key: value"},
	{"reserved character", "put this text in quotes, or remove the line if it is a Markdown fence"},
	{"quoted text", "close the quotes"},
	{"escape", "inside double quotes write \\\\ for a backslash, or use single quotes"},
	{"mapping value is not allowed", "put a text that holds \": \" in quotes, or check this line's indentation"},
	{"non-map value", "write key: value, with a space after the colon"},
	{"unexpected key name", "write key: value, with a space after the colon, on this line and the one above"},
	{"", "check the indentation, and that each colon and dash has a space after it"},
}

func explain(err error, lines []string) *Fault {
	message, at := err.Error(), token.Position{}
	if e, ok := errors.AsType[yaml.Error](err); ok && e.GetToken() != nil {
		message, at = e.GetMessage(), *e.GetToken().Position
	}
	if indentedWithTab(lines, at.Line) {
		return tabFault(at.Line)
	}
	i := 0
	for !strings.Contains(message, advice[i][0]) {
		i++
	}
	return faultf(at.Line, at.Column, "this is not valid YAML (%.200s); %s", message, advice[i][1])
}

func indentedWithTab(lines []string, line int) bool {
	return line >= 1 && line <= len(lines) && strings.HasPrefix(strings.TrimLeft(lines[line-1], " "), "\t")
}

func tabFault(line int) *Fault {
	return faultf(line, 1, "this line is indented with a tab, which YAML does not allow; indent with spaces")
}

func severalDocuments(line int) *Fault {
	return faultf(line, 1, "a second YAML document begins here; keep one testbed in a file, and remove the --- between them")
}
