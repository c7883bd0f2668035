package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"example.org/flowbed/topology"
)

// describeLinks adds a row for each direction, or one for two that are alike.
func describeLinks(d *digest, plan *topology.Plan) {
	for i := range plan.Links {
		link := &plan.Links[i]
		a, b := plan.Nodes[link.Ends[0]].Name, plan.Nodes[link.Ends[1]].Name
		forward, reverse := describeWay(&link.Ways[topology.Forward]), describeWay(&link.Ways[topology.Reverse])
		if slices.Equal(forward, reverse) {
			d.add(plan, append([]string{link.Name, a + " ↔ " + b}, forward...)...)
			continue
		}
		d.add(plan, append([]string{link.Name, a + " → " + b}, forward...)...)
		d.add(plan, append([]string{link.Name, b + " → " + a}, reverse...)...)
	}
}

func describeWay(d *topology.Direction) []string {
	rate, queue, delay := "unlimited", "", describeTime(d.Delay)
	if d.MeanRate() > 0 {
		rate, queue = describeRate(&d.Shape), describeQueue(d.Queue)
	}
	if d.Jitter > 0 {
		delay += " ± " + describeTime(d.Jitter)
	}
	var also []string
	note := func(applies bool, text string) {
		if applies {
			also = append(also, text)
		}
	}
	note(d.Trace != nil, "a trace")
	note(d.Overhead > 0, "overhead "+d.Overhead.String())
	note(d.ATM, "ATM")
	note(d.Reorder, "reorders")
	note(d.Down, "down at first")
	note(len(d.Changes) > 0, counted(len(d.Changes), "change"))
	return []string{rate, delay, queue, describeLoss(d.Loss), strings.Join(also, ", ")}
}

func describeTime(d time.Duration) string {
	return topology.FormatQuantity(d.Seconds(), topology.UnitDuration)
}

func describeRate(s *topology.Shape) string {
	if s.Trace != nil {
		return "mean " + s.MeanRate().String()
	}
	return s.Rate.String()
}

func describeQueue(q topology.Queue) string {
	if q.Bytes > 0 {
		return fmt.Sprint(q.Discipline, " ", q.Bytes)
	}
	return fmt.Sprint(q.Discipline, " ", q.Packets)
}

func describeLoss(l topology.Loss) string {
	switch g := l.Gilbert; {
	case l.Model == topology.LossRandom:
		return l.Rate.String()
	case l.Model == topology.LossBits:
		return fmt.Sprintf("%g a bit", float64(l.Rate))
	case l.Model == topology.LossScripted:
		return counted(len(l.Drop), "packet")
	case l.Model == topology.LossGilbert && g.P > 0:
		return fmt.Sprintf("%.3g%% in bursts", float64(100*(g.P*g.LossBad+g.R*g.LossGood)/(g.P+g.R)))
	case l.Model == topology.LossGilbert:
		return g.LossGood.String()
	}
	return ""
}

// describePaths adds a row for each flow of the file, as it is at time zero.
func describePaths(d *digest, plan *topology.Plan) {
	for i, f := range plan.Flows {
		if i > 0 && f.Group == plan.Flows[i-1].Group {
			continue
		}
		names := []string{plan.Nodes[f.From].Name}
		var slowest *topology.Shape
		for _, hop := range plan.Path(f.From, f.To) {
			link := &plan.Links[hop.Link]
			names = append(names, plan.Nodes[link.Ends[1-hop.Way]].Name)
			if s := &link.Ways[hop.Way].Shape; s.MeanRate() > 0 && (slowest == nil || s.MeanRate() < slowest.MeanRate()) {
				slowest = s
			}
		}
		if n := len(names); n > 8 && !d.all {
			names = slices.Replace(names, 3, n-3, fmt.Sprintf("(%d more)", n-6))
		}
		roundTrip := plan.RoundTrip(f)
		rate, bdp, queue := "unlimited", "", ""
		if slowest != nil {
			rate = describeRate(slowest)
			bdp, queue = describeBDP(slowest, roundTrip, f.PacketSize)
		}
		d.add(plan, f.Group, strings.Join(names, " → "), rate, describeTime(roundTrip), bdp, queue)
	}
}

// describeBDP gives a path's bandwidth-delay product, and the bottleneck's
// queue as a multiple of it and as a time.
func describeBDP(bottleneck *topology.Shape, roundTrip time.Duration, packet topology.Bytes) (bdp, queue string) {
	bytes := float64(bottleneck.MeanRate()) / 8 * roundTrip.Seconds()
	room := bottleneck.Queue.Bytes
	if room == 0 {
		room = topology.Bytes(bottleneck.Queue.Packets) * packet
	}
	queue = describeTime(bottleneck.MeanRate().Time(room).Round(10 * time.Microsecond))
	if bytes > 0 {
		queue = fmt.Sprintf("%.2f BDP, %s", float64(room)/bytes, queue)
	}
	return fmt.Sprintf("%v, %.1f packets", topology.Bytes(bytes+0.5), bytes/float64(packet)), queue
}
