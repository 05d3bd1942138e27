package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/chebgo/chebgo/expr"
	"github.com/chebgo/chebgo/internal/fault"
	"github.com/chebgo/chebgo/ivp"
)

var initialValueMethods = []ivp.Method{ivp.Adams, ivp.BDF, ivp.Spectral}

func names[T fmt.Stringer](values []T) []string {
	list := make([]string, len(values))
	for i, v := range values {
		list[i] = v.String()
	}
	return list
}

func methodChoices() string {
	return fmt.Sprintf("%s for an %s", strings.Join(names(initialValueMethods), ", "), initialValue)
}

func unknownMethod(name string, kind problemKind) error {
	return fault.Invalid("--method: the %s has no method %q: use %s", kind, name, methodChoices())
}

func solve(ctx context.Context, model *expr.Model, s *settings, meter *progress) (*result, error) {
	if model.Eigenvalue != "" {
		return nil, fault.Invalid("the text declares the eigenvalue %s: use chebgo eigs", model.Eigenvalue)
	}
	if _, err := model.Definition(approxName); err == nil {
		return nil, fault.Invalid("the text defines %s and has no differential equation: use chebgo approx", approxName)
	}
	if err := model.Check(); err != nil {
		return nil, err
	}
	return solveInitialValue(ctx, model, s, meter)
}

func solveInitialValue(ctx context.Context, model *expr.Model, s *settings, meter *progress) (*result, error) {
	variable := model.Axes[0].Name
	opts := &ivp.Options{RelTol: s.tol}
	if opts.Method.UnmarshalText([]byte(s.method)) != nil {
		return nil, unknownMethod(s.method, initialValue)
	}
	if meter != nil {
		opts.Progress = func(t float64) { meter.show("%s = %.6g", variable, t) }
	}
	started := time.Now()
	problem, err := ivp.FromModel(model)
	if err != nil {
		return nil, err
	}
	sol, err := ivp.Solve(ctx, problem, opts)
	elapsed := time.Since(started)
	if sol == nil || sol.Y == nil {
		return nil, err
	}
	a, b := sol.Y[0].Interval()
	res := &result{axes: []axis{{variable, [2]float64{a, b}}}, facts: facts{
		Kind:    initialValue,
		Method:  strings.Join(names(sol.Stats.Methods()), "+"),
		End:     known(sol.End),
		Steps:   sol.Stats.Steps,
		Seconds: elapsed.Seconds(),
	}}
	res.addCurves(sol.Names, sol.Y)
	return res, err
}
