package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/app/campaign"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/internal/base/interrupt"
	"github.com/waggle-solver/waggle/model"
)

// running is one run of the run command.
type running struct {
	*app
	options   waggle.Options
	proof     proofFlags
	alone     bool
	inherited *pflag.FlagSet
}

func (a *app) runCommand() *cobra.Command {
	r := &running{app: a}
	cmd := &cobra.Command{
		Use:   "run DIR PART",
		Short: "Solve one part of a campaign",
		Long: `Solve one part of a campaign, counting from 0, and save the result in DIR.

A part that is finished is not solved again. A time limit, Ctrl-C or SIGTERM
saves what has been found, and leaves the part unfinished.`,
		Example: "  waggle run hard 17 --solver kissat -t 12h",
		Args:    arguments("DIR", "PART"),
		RunE: func(cmd *cobra.Command, args []string) error {
			part, err := strconv.Atoi(args[1])
			if err != nil {
				return usageErrorf("PART must be a number, not %q", args[1])
			}
			return r.run(cmd.Context(), args[0], part)
		},
	}
	addTimeLimit(cmd, &r.limit)
	cmd.Flags().BoolVar(&r.alone, "alone", false, "make no use of the solutions that other parts have found")
	a.addVerbose(cmd)
	r.proof.add(cmd)
	r.inherited = campaignFlags(&r.options)
	addFlags(cmd, r.inherited, searchFlags(&r.options))
	return cmd
}

func (r *running) run(ctx context.Context, dir string, part int) error {
	var c *campaign.Campaign
	var done bool
	err := r.await(ctx, func() (err error) {
		if c, err = campaign.Open(ctx, dir); err == nil {
			done, err = c.Finished(ctx, part)
		}
		return err
	})
	if interrupt.Caused(ctx, err) {
		return r.tell(part, "unfinished: stopped before it began")
	} else if err != nil {
		return err
	}
	_, noProof := os.Stat(r.proof.drat)
	if done && (r.proof.drat == "" || noProof == nil) {
		return r.tell(part, "finished already")
	}
	if err := cmp.Or(inherit(r.inherited, c), r.settleProof(c, part)); err != nil {
		return err
	}
	return r.solve(ctx, c, part)
}

func (r *running) settleProof(c *campaign.Campaign, part int) error {
	if c.Proofs && r.proof.drat == "" {
		r.proof.drat = c.ProofPath(part)
		if err := os.MkdirAll(filepath.Dir(r.proof.drat), 0o777); err != nil {
			return err
		}
	}
	if err := r.proof.settle(problem.Bee); err != nil {
		return err
	}
	return checkPaths(c.Inputs(), []string{r.proof.drat, r.proof.cnf})
}

func (r *running) solve(ctx context.Context, c *campaign.Campaign, part int) error {
	attempt, sense := c.Attempt(part, r.alone), c.Problem.Model.Goal.Sense
	// A proof is in place before the result that it backs.
	err := r.withProof(r.proof, func(proof *waggle.Proof) (waggle.Status, error) {
		r.options.Proof = proof
		err := r.await(ctx, func() error { return attempt.Search(ctx, r.watched(r.options, sense, nil)) })
		return attempt.Status(), err
	})
	if err != nil {
		attempt.Abandon()
	}
	outcome, saveErr := attempt.Save()
	if err != nil && !interrupt.Caused(ctx, err) || saveErr != nil {
		return cmp.Or(saveErr, err)
	}
	news := "finished in "
	if !outcome.Finished() {
		news = "unfinished after "
	}
	news += clock(time.Since(r.started)) + ", with "
	if sense != model.Satisfy && outcome.Solutions > 0 {
		return r.tell(part, news+fmt.Sprintf("%d as the best objective known", outcome.Objective))
	}
	return r.tell(part, news+counted(outcome.Solutions, "solution"))
}

func (r *running) tell(part int, news string) error {
	return r.console.printf("%% part %d: %s\n", part, news)
}
