//go:build !linux

package fbs

func adviseHugePages([]byte) {}
