package main

import (
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/ivlua/ivlua/internal/option"
	"github.com/ivlua/ivlua/internal/source"
)

const usageHead = `ivlua finds global optima and roots, and proves its answers.

Usage:
  ivlua [flags] FILE [ARG...]   a Lua script, or a Minibex file (.bch, .mbx); - is standard input
  ivlua                         the prompt

Flags may stand after FILE, and win over the script's options.

`

const usageTail = `
Exit codes: 0 solved or infeasible, 1 an error in the file, 2 a wrong command
line, 3 stopped or undecided.
`

// commandLine is what the user asked for.
type commandLine struct {
	json, verbose, quiet bool
	help, version        bool
	interactive          bool
	code                 []string // given with -e
	overrides            []override
	operands             []string // the file, then the script's arguments
	flags                *pflag.FlagSet
}

// override is an option that was given as a flag.
type override struct {
	option.Option
	text string
}

// apply lets the flags win over a script's options.
func (l *commandLine) apply(v *option.Values) error {
	for _, o := range l.overrides {
		if err := o.Set(v, o.text); err != nil {
			return fmt.Errorf("--%s %w", o.Flag(), err)
		}
	}
	return nil
}

// optionFlag collects an option's values, which apply then checks.
type optionFlag struct {
	option.Option
	line *commandLine
}

func (f optionFlag) String() string { return "" }

func (f optionFlag) Type() string {
	if f.Kind == option.Switch {
		return "bool"
	}
	return "string"
}

func (f optionFlag) Set(text string) error {
	f.line.overrides = append(f.line.overrides, override{f.Option, strings.TrimPrefix(text, notAFlag)})
	return nil
}

// notAFlag hides the minus sign of a negative number from the parser. No argument can contain it.
const notAFlag = "\x00"

func parseCommandLine(args []string) (*commandLine, error) {
	l := &commandLine{flags: pflag.NewFlagSet("ivlua", pflag.ContinueOnError)}
	l.define()
	masked := make([]string, len(args))
	for i, arg := range args {
		masked[i] = arg
		if _, err := strconv.ParseFloat(arg, 64); err == nil && arg[0] == '-' {
			masked[i] = notAFlag + arg
		}
	}
	if err := l.flags.Parse(masked); err != nil {
		return l, l.withSuggestion(err)
	}
	for _, operand := range l.flags.Args() {
		l.operands = append(l.operands, strings.TrimPrefix(operand, notAFlag))
	}
	for i, code := range l.code {
		l.code[i] = strings.TrimPrefix(code, notAFlag)
	}
	if l.verbose && l.quiet {
		return l, errors.New("--verbose and --quiet contradict each other")
	}
	return l, l.apply(new(option.Values))
}

func (l *commandLine) define() {
	f := l.flags
	f.SortFlags = false
	f.SetOutput(io.Discard)
	f.BoolVar(&l.json, "json", false, "write one line of JSON for each solve; print goes to standard error")
	for _, o := range option.All() {
		flag := f.VarPF(optionFlag{o, l}, o.Flag(), "", o.Help)
		if o.Kind == option.Switch {
			flag.NoOptDefVal = "true"
		}
	}
	f.StringArrayVarP(&l.code, "execute", "e", nil, "run `CODE` as if typed at the prompt, before any FILE")
	f.BoolVarP(&l.interactive, "interactive", "i", false, "stay at the prompt after FILE or CODE")
	f.BoolVarP(&l.verbose, "verbose", "v", false, "log the progress of a search in plain lines")
	f.BoolVarP(&l.quiet, "quiet", "q", false, "show no progress")
	f.BoolVarP(&l.help, "help", "h", false, "show this help")
	f.BoolVar(&l.version, "version", false, "show the version")
}

func (l *commandLine) withSuggestion(err error) error {
	var unknown *pflag.NotExistError
	if !errors.As(err, &unknown) {
		return err
	}
	word := unknown.GetSpecifiedName()
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		word = letters
	}
	var known []string
	l.flags.VisitAll(func(f *pflag.Flag) { known = append(known, f.Name) })
	near := source.Suggest(word, known)
	if l.flags.Lookup(word) != nil {
		near = word
	}
	if near == "" {
		return fmt.Errorf("%w; see ivlua --help", err)
	}
	return fmt.Errorf("%w; did you mean --%s?", err, near)
}

func (l *commandLine) usage() string {
	var lines strings.Builder
	l.flags.VisitAll(func(f *pflag.Flag) {
		placeholder, help := pflag.UnquoteUsage(f)
		short := ""
		if f.Shorthand != "" {
			short = "-" + f.Shorthand + ","
		}
		if f.NoOptDefVal != "" {
			placeholder = ""
		}
		fmt.Fprintf(&lines, "  %3s %-21s %s\n", short, "--"+f.Name+" "+placeholder, help)
	})
	return usageHead + lines.String() + usageTail
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
