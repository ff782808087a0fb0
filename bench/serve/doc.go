// Package serve has only a benchmark, of "arcstream serve" beside "arcstream parse".
package serve
