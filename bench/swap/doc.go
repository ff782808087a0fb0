// Package swap changes the decoders of the built binary under a steady load from
// Kafka. Its test accounts for every record and process through 100 swaps, a
// fifth of them broken. Its benchmark times the pause that such swaps cause:
//
//	go test ./bench/swap -run NONE -bench Swap -benchtime 100x
package swap
