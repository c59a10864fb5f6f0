//go:build !cgo || !(amd64 || arm64) || purego

package main

func cCompiler() string { return "none (portable build)" }
