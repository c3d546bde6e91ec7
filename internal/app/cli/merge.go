package cli

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/waggle-solver/waggle/internal/app/campaign"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

func (a *app) mergeCommand() *cobra.Command {
	var v view
	var statistics bool
	cmd := &cobra.Command{
		Use:   "merge DIR",
		Short: "Print a campaign's answer, or the parts that are missing",
		Long: `Check the results of a campaign's parts, and print the answer as solve would.

While parts are missing it names them, and prints only the solutions so far. It
changes nothing, and can be run at any time.`,
		Args: arguments("DIR"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.await(cmd.Context(), func() error { return a.merge(cmd.Context(), args[0], v, statistics) })
		},
	}
	v.add(cmd, true)
	cmd.Flags().BoolVarP(&statistics, "statistics", "s", false, "print the parts' total and longest times")
	addFlags(cmd)
	return cmd
}

func (a *app) merge(ctx context.Context, dir string, v view, statistics bool) error {
	c, err := campaign.Open(ctx, dir)
	if err != nil {
		return err
	}
	t := a.newTranscript(v)
	if err := t.setStyle(styleOf(c.Problem, c.Count)); err != nil {
		return err
	}
	summary, err := c.Merge(ctx, t.solution)
	if err != nil {
		return err
	}
	a.console.report(summary.Warnings...)
	status := c.Problem.Claim(summary.Status, summary.Objective)
	a.warnIfUnproved(summary.Status, status)
	t.conclude(status)
	t.update(func() {
		for _, missing := range summary.Missing {
			t.remark(missingText(missing, v.format))
		}
		if statistics {
			t.remark(t.style.statistics(nil, []statistic{
				{"finishedParts", summary.Finished},
				{"totalTime", fmt.Sprintf("%.3f", summary.Seconds)},
				{"longestTime", fmt.Sprintf("%.3f", summary.Longest)},
			}))
		}
	})
	return t.end()
}

func missingText(missing campaign.Missing, f format) []byte {
	parts := strings.Join(lists.Map(missing.Parts, strconv.Itoa), ",")
	if f == jsonFormat {
		text := appendJSONString([]byte(jsonRecord+`"missing","folder":`), missing.Dir)
		return fmt.Appendf(text, `,"parts":[%s]}`+"\n", parts)
	}
	const fewParts = 20
	if len(missing.Parts) > fewParts { // in ranges, as sbatch --array takes them
		ranges := model.DomainOf(lists.Map(missing.Parts, func(part int) int64 { return int64(part) })...)
		parts = strings.ReplaceAll(ranges.String(), "..", "-")
	}
	return fmt.Appendf(nil, "%% missing from %s: %s\n", strings.ReplaceAll(missing.Dir, "\n", " "), parts)
}
