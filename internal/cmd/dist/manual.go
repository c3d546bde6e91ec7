package main

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const exitStatus = `.SH EXIT STATUS
0 for any answer, 1 for a bad model or file, 2 for bad usage, 3 for an internal
or solver failure, and 130 if a command without a partial answer is interrupted.
Solving a CNF gives 10 for satisfiable and 20 for unsatisfiable.
`

// manual writes the commands' help as one page of roff.
func manual(root *cobra.Command, version string) []byte {
	var page bytes.Buffer
	fmt.Fprintf(&page, ".TH WAGGLE 1 \"\" \"waggle %s\"\n.SH NAME\nwaggle \\- %s\n", roff(version), roff(root.Short))
	fmt.Fprintf(&page, ".SH SYNOPSIS\n.B waggle\n.I command\n[arguments] [flags]\n.SH DESCRIPTION\n%s\n.SH COMMANDS\n", roff(root.Long))
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		describe(&page, cmd)
	}
	page.WriteString(exitStatus)
	return page.Bytes()
}

func describe(page *bytes.Buffer, cmd *cobra.Command) {
	if cmd.Name() == "completion" {
		fmt.Fprintf(page, ".SS waggle completion bash|zsh|fish|powershell\n%s\n", roff(cmd.Short))
		return
	}
	for _, sub := range cmd.Commands() {
		describe(page, sub)
	}
	if cmd.HasSubCommands() {
		return
	}
	fmt.Fprintf(page, ".SS %s\n%s\n", roff(strings.TrimSuffix(cmd.UseLine(), " [flags]")), roff(cmp.Or(cmd.Long, cmd.Short)))
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		value, help := pflag.UnquoteUsage(flag)
		names := "--" + flag.Name
		if flag.Shorthand != "" {
			names = "-" + flag.Shorthand + ", " + names
		}
		fmt.Fprintf(page, ".TP\n\\fB%s\\fR \\fI%s\\fR\n%s\n", roff(names), roff(value), roff(help))
	})
	if cmd.Example != "" {
		fmt.Fprintf(page, ".PP\n.EX\n%s\n.EE\n", roff(cmd.Example))
	}
}

// roff escapes text, and turns its blank lines into paragraphs.
func roff(text string) string {
	escaper := strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "\n\n.", "\n.PP\n\\&.", "\n\n", "\n.PP\n", "\n.", "\n\\&.")
	return escaper.Replace("\n" + text)[1:]
}
